// Package agreements holds the built-in labour agreements.
package agreements

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

//go:embed *.yaml
var files embed.FS

// Names are those of the built-in agreements, for a sentence.
const Names = "californian, german, european or north-american"

// Text returns a built-in agreement with its comments, or nil.
func Text(name string) []byte {
	text, _ := files.ReadFile(name + ".yaml") // no such name is the only fault
	return text
}

// Read reads the file at a path, or if there is none the built-in agreement of a name.
func Read(name, path string) (config.Agreement, error) {
	if info, err := os.Stat(path); (err != nil || info.IsDir()) && Text(name) != nil {
		return config.ReadAgreement(bytes.NewReader(Text(name)))
	}
	agreement, err := textfile.Read(path, config.ReadAgreement)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("%w; an agreement is a file, %s", err, Names)
	}
	return agreement, err
}

// LayOver puts an agreement's parts, where it has them, in the place of an instance's.
func LayOver(in *vcsp.Instance, a config.Agreement) error {
	in.Rules, in.Costs = *cmp.Or(a.Rules, &in.Rules), *cmp.Or(a.Costs, &in.Costs)
	in.Rules.ReliefPlaces, in.Rules.BreakPlaces = locations(in, in.Rules.ReliefPlaces), locations(in, in.Rules.BreakPlaces)
	if a.Fleets != nil {
		if err := a.Fleets.LayOver(in); err != nil {
			return err
		}
	}
	return in.Validate()
}

// locations replaces each name of a place by the ids of all that have it. What is an id, or unknown, stays.
func locations(in *vcsp.Instance, names []string) []string {
	byName := make(map[string][]string)
	for _, place := range in.Places {
		if key := textfile.NameKey(place.Name); key != "" && slices.Contains(in.Locations, place.ID) {
			byName[key] = append(byName[key], place.ID)
		}
	}
	ids := names[:0:0]
	for _, name := range names {
		named := byName[textfile.NameKey(name)]
		if named == nil || slices.Contains(in.Locations, name) {
			named = []string{name}
		}
		ids = append(ids, named...)
	}
	return ids
}

// Mix returns the limits on the mix of duties: a group for each type alone, and then the agreement's own.
func Mix(rules vcsp.Rules) (groups []vcsp.Group) {
	for _, t := range rules.DutyTypes {
		groups = append(groups, vcsp.Group{Types: []string{t.Name}, MinCount: t.MinCount, MaxCount: t.MaxCount, MinShare: t.MinShare, MaxShare: t.MaxShare})
	}
	return append(groups, rules.Groups...)
}
