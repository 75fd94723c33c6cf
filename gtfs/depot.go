package gtfs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

const depotName = "depot"

func (b *builder) placeDepots() error {
	byText := make(map[string]string)
	for _, text := range b.opts.Depots {
		if _, err := b.placeDepot(text, byText); err != nil {
			return fmt.Errorf("depot: %w", err)
		}
	}
	in, idle := b.Instance, slices.Clone(b.depots)
	for _, rule := range b.opts.Fleets {
		var err error
		if rule.Depot, err = b.placeDepot(rule.Depot, byText); err != nil {
			return fmt.Errorf("fleet %q: depot: %w", rule.Name, err)
		}
		in.Fleets, idle = append(in.Fleets, rule.Fleet), slices.DeleteFunc(idle, func(id string) bool { return id == rule.Depot })
	}
	switch {
	case in.Fleets != nil && len(idle) > 0:
		return fmt.Errorf("depot: none of the rules' fleets is at %q", b.depotName(idle[0]))
	case in.Fleets != nil:
	default:
		b.assumeFleets()
	}
	return nil
}

func (b *builder) firstDepot() string {
	if b.depots == nil {
		b.depots = []string{b.place(b.defaultDepot())}
	}
	return b.depots[0]
}

func (b *builder) depotName(id string) string { return cmp.Or(b.places[b.numbers[id]].name, id) }

// placeDepot returns the id of a depot, which an earlier text may have named.
func (b *builder) placeDepot(text string, byText map[string]string) (string, error) {
	if id, known := byText[textfile.NameKey(text)]; known {
		return id, nil
	}
	stops, err := b.mustName(text)
	if err != nil && b.opts.Fleets != nil && strings.EqualFold(text, depotName) {
		return b.firstDepot(), nil
	}
	cut := strings.LastIndex(text, "=")
	name, position := strings.TrimSpace(text[:max(cut, 0)]), text[cut+1:]
	if first, second, pair := strings.Cut(position, ","); err != nil && pair {
		latitude, latitudeErr := textfile.ParseNumber(first)
		longitude, longitudeErr := textfile.ParseNumber(second)
		if latitudeErr == nil && longitudeErr == nil {
			stops = []*stop{b.newDepot(name)}
			stops[0].point, err = newPoint(latitude, longitude)
		}
	}
	if err != nil {
		return "", err
	}
	id := b.place(stops[0])
	if !slices.Contains(b.depots, id) {
		b.depots = append(b.depots, id)
	}
	byText[textfile.NameKey(text)], byText[textfile.NameKey(position)], byText[textfile.NameKey(id)] = id, id, id
	return id, nil
}

func (b *builder) newDepot(name string) *stop {
	s := &stop{id: cmp.Or(name, depotName), name: cmp.Or(name, "Depot")}
	if number := len(b.depots) + 1; name == "" && number > 1 {
		s.id, s.name = fmt.Sprintf("%s-%d", s.id, number), fmt.Sprintf("%s %d", s.name, number)
	}
	s.id = unused(s.id, func(id string) bool { return b.stops[id] != nil || slices.Contains(b.depots, id) })
	return s
}

// unused lengthens an id until it is not taken.
func unused(id string, taken func(string) bool) string {
	for taken(id) {
		id += "_"
	}
	return id
}

func (b *builder) defaultDepot() *stop {
	if stops := b.named(depotName); stops != nil {
		b.assume("The depot is the stop of that name.")
		return stops[0]
	}
	for leg := range b.opts.Drive {
		if strings.EqualFold(leg.From, depotName) || strings.EqualFold(leg.To, depotName) {
			return b.newDepot("")
		}
	}
	// The trips of all dates count, so that every day of a feed has the same depot.
	begin, end := b.turns(b.allTrips)
	var candidates []*stop // in the feed's order, which settles ties
	for _, t := range b.allTrips {
		if len(t.calls) > 0 && t.calls[0].stop != nil && b.unwanted(t.route) == "" {
			candidates = append(candidates, b.station(t.calls[0].stop))
		}
	}
	candidates = append(candidates, b.places...)
	busiest := slices.MaxFunc(candidates, func(x, y *stop) int { return begin[x] + end[x] - begin[y] - end[y] })
	b.assume("The depot is at the busiest terminus, %s; --depot names another.", cmp.Or(busiest.name, busiest.id))
	return busiest
}
