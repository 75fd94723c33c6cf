package vcsp

import (
	"cmp"
	"io"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// Overlay is an agreement that takes the place of an instance's own. A part that is nil leaves the instance's as it is.
type Overlay struct {
	// Name is what people call the agreement, such as its file's name.
	Name   string      `json:"name"`
	Rules  *Rules      `json:"rules,omitempty"`
	Costs  *Costs      `json:"costs,omitempty"`
	Fleets *FleetRules `json:"fleets,omitempty"`
	// Replaced is a digest of the parts of the instance that it took the place of. [Instance.LayOver] sets it.
	Replaced string `json:"replaced,omitempty"`
}

// LayOver puts an agreement's parts in the place of the instance's. A limit on the number of buses stays, unless
// the agreement sets its own. It returns the other keys which the instance had and the agreement lacks.
func (in *Instance) LayOver(overlay Overlay) (dropped []string, err error) {
	old := *in
	overlay.Replaced = overlay.digestOfReplaced(in)
	in.Overlay, in.Rules, in.Costs = &overlay, or(overlay.Rules, in.Rules), or(overlay.Costs, in.Costs)
	in.Rules.MaxBuses = cmp.Or(in.Rules.MaxBuses, old.Rules.MaxBuses)
	in.Rules.ReliefPlaces = in.locationsCalled(in.Rules.ReliefPlaces)
	in.Rules.BreakPlaces = in.locationsCalled(in.Rules.BreakPlaces)
	if overlay.Fleets != nil {
		if err := overlay.Fleets.layOver(in); err != nil {
			return nil, err
		}
	}
	return droppedKeys(&old, in), in.Validate()
}

// Suits reports whether an instance still has the rules, costs and fleets that the overlay once replaced.
// If it has been given others since, those are the later choice.
func (o Overlay) Suits(in *Instance) bool { return o.Replaced == o.digestOfReplaced(in) }

func (o Overlay) digestOfReplaced(in *Instance) string {
	var replaced Instance
	if o.Rules != nil {
		replaced.Rules = in.Rules
		replaced.Rules.MaxBuses = nil
		// An import with no agreement fits its plain duty types to each timetable.
		if in.Rules.version() == 1 {
			replaced.Rules.DutyTypes = nil
		}
	}
	if o.Costs != nil {
		replaced.Costs = in.Costs
	}
	if o.Fleets != nil {
		replaced.Fleets = each(in.Fleets, func(f Fleet) Fleet { return Fleet{Name: f.Name} })
	}
	return document.Digest(replaced)
}

// locationsCalled replaces each name of a place by the ids of all that have it. What is an id, or unknown, stays.
func (in *Instance) locationsCalled(names []string) []string {
	byName := make(map[string][]string)
	for _, place := range in.Places {
		key := textfile.NameKey(place.Name)
		if key != "" && slices.Contains(in.Locations, place.ID) {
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

// droppedKeys lists the keys that have a value in the old instance's rules, costs and fleets, and none in the new.
func droppedKeys(old, now *Instance) (dropped []string) {
	compare := func(prefix string, before, after []string) {
		for _, key := range before {
			if !slices.Contains(after, key) {
				dropped = append(dropped, prefix+key)
			}
		}
	}
	compare("rules.", document.KeysWithValues(old.Rules), document.KeysWithValues(now.Rules))
	compare("duty_types.", document.KeysWithValues(old.Rules.DutyTypes...), document.KeysWithValues(now.Rules.DutyTypes...))
	compare("costs.", document.KeysWithValues(old.Costs), document.KeysWithValues(now.Costs))
	for _, fleet := range old.Fleets {
		heirs := slices.DeleteFunc(slices.Clone(now.Fleets), func(f Fleet) bool { return f.Name != fleet.Name })
		compare("fleets."+fleet.Name+".", document.KeysWithValues(fleet), append(document.KeysWithValues(heirs...), "name"))
	}
	return dropped
}

const overlayFormat = "partita-overlay/1"

type overlayFile struct {
	Format string `json:"format"`
	Overlay
}

// ReadOverlay reads what [Overlay.WriteJSON] wrote. [Instance.LayOver] says whether it makes sense.
func ReadOverlay(r io.Reader) (*Overlay, error) {
	var file overlayFile
	if _, err := document.ReadNamed(r, &file, overlayFormat); err != nil {
		return nil, err
	}
	return &file.Overlay, nil
}

// WriteJSON writes the overlay by itself, for a schedule whose tables have no place for it.
func (o *Overlay) WriteJSON(w io.Writer) error {
	return document.WriteJSON(w, overlayFile{overlayFormat, *o})
}
