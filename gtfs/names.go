package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/partita-solver/partita/internal/textfile"
)

// nameKey is the same for names that differ in case, or in how their accents are stored.
func nameKey(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// named returns the stations of the stop with an id, or else of all with that name.
func (b *builder) named(name string) ([]*stop, error) {
	if s := find(b.stops, name); s != nil {
		return []*stop{b.station(s)}, nil
	}
	if b.byName == nil {
		b.byName = make(map[string][]*stop)
		for _, id := range slices.Sorted(maps.Keys(b.stops)) {
			key := nameKey(b.stops[id].name)
			b.byName[key] = append(b.byName[key], b.station(b.stops[id]))
		}
	}
	if found := b.byName[nameKey(name)]; found != nil {
		return found, nil
	}
	var names []string
	for _, id := range slices.Sorted(maps.Keys(b.stops)) {
		names = append(names, cmp.Or(b.stops[id].name, id))
	}
	return nil, fmt.Errorf("no stop has the id or name %q%s", name, textfile.Suggest(name, names))
}
