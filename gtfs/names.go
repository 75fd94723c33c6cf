package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// named returns the stations of the stop with an id, or else of all with that name.
func (b *builder) named(name string) []*stop {
	if s := table.Find(b.stops, name); s != nil {
		return []*stop{b.station(s)}
	}
	if b.byName == nil {
		b.byName = make(map[string][]*stop)
		for _, id := range slices.Sorted(maps.Keys(b.stops)) {
			key := textfile.NameKey(b.stops[id].name)
			b.byName[key] = append(b.byName[key], b.station(b.stops[id]))
		}
	}
	return b.byName[textfile.NameKey(name)]
}

// mustName is named, with an error that suggests a stop.
func (b *builder) mustName(name string) ([]*stop, error) {
	if found := b.named(name); found != nil {
		return found, nil
	}
	var names []string
	for _, id := range slices.Sorted(maps.Keys(b.stops)) {
		names = append(names, cmp.Or(b.stops[id].name, id))
	}
	return nil, fmt.Errorf("no stop has the id or name %q%s", name, textfile.Suggest(name, names))
}

// rejoined undoes the splitting of a list at its commas where a name has one, as in
// "Birch Lane, North". Items that are all known as they stand stay apart.
func rejoined(items []string, known func(name string) bool) (names []string) {
	const mostCommas = 4
	for len(items) > 0 {
		size := min(len(items), mostCommas+1)
		for ; size > 1; size-- {
			apart := !slices.ContainsFunc(items[:size], func(item string) bool { return strings.HasPrefix(item, " ") || !known(item) })
			if !apart && known(strings.Join(items[:size], ",")) {
				break
			}
		}
		names, items = append(names, strings.TrimSpace(strings.Join(items[:size], ","))), items[size:]
	}
	return names
}
