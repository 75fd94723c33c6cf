package paths

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/dominance"
)

// sieve picks the labels of one vertex from the paths that reach it. Each is cheap to offer, since
// they are compared all together, when many have gathered.
type sieve[R any] struct {
	tier        tier
	resources   *Resources[R]
	hasClasses  bool
	kept, spare []label[R]
	// ceiling is the lower bound from which no more can be kept.
	ceiling float64
	// floor is the least lower bound of a path that there was no room for, at any vertex.
	floor float64
	// leader is the place of the least lower bound, and crowd the number at which to sift.
	leader, crowd int
	// heads begins a chain of the labels for each hash of a class. Places count from one.
	heads [1 << hashBits]int32
	ranks []rank
	// winners have the cost, the use and the stint of those kept so far in a sifting, with their places as ids.
	winners dominance.Labels
	hints   [64]int
	// passesOn says that the vertex has one way in and one way out, so that dominance can wait for the next.
	passesOn bool
}

const hashBits = 9

// rank is what sorting and most comparisons need of a label.
type rank struct {
	lowerBound, cost float64
	use, place       int32
	stint            uint8
}

func (s *sieve[R]) classed() bool { return s.hasClasses && s.tier.perClass < s.tier.labels }

func (s *sieve[R]) head(class uint32) *int32 { return &s.heads[class>>(32-hashBits)] }

func (s *sieve[R]) begin(ceiling float64) {
	if s.hasClasses {
		s.unchain()
	}
	s.kept, s.ceiling, s.leader, s.crowd = s.kept[:0], ceiling, 0, 2*min(s.tier.labels, 500)
}

func (s *sieve[R]) unchain() {
	for k := range s.kept {
		*s.head(s.kept[k].class) = 0
	}
}

func (s *sieve[R]) dominates(a, b *label[R]) bool {
	return a.cost <= b.cost && a.use <= b.use && a.stint <= b.stint && (a.covers || !b.covers) &&
		(s.resources.Dominates == nil || s.resources.Dominates(&a.state, &b.state, b.cost-a.cost))
}

// offer takes in a label unless it is plainly beaten.
func (s *sieve[R]) offer(l *label[R]) {
	place := len(s.kept)
	if s.classed() {
		const golden = 0x9e3779b97f4a7c15
		class := int(l.use)*(mostStint+1) + int(l.stint)
		if s.resources.Class != nil {
			class = s.resources.Class(&l.state)
		}
		l.class = uint32(uint64(class) * golden >> 32)
		place = s.placeInClass(l)
		if place < 0 {
			return
		}
	} else if place > 0 && s.dominates(&s.kept[s.leader], l) {
		return
	}
	if place < len(s.kept) {
		l.chain = s.kept[place].chain
		s.kept[place] = *l
		return
	}
	s.kept = append(s.kept, *l)
	if l.lowerBound < s.kept[s.leader].lowerBound {
		s.leader = place
	}
	s.chain(place)
	if len(s.kept) >= s.crowd {
		s.sift()
	}
}

func (s *sieve[R]) chain(place int) {
	if !s.hasClasses {
		return
	}
	head := s.head(s.kept[place].class)
	s.kept[place].chain, *head = *head, int32(place+1)
}

// placeInClass returns the place of a classmate to replace, or a new one, or -1 if there is no room.
func (s *sieve[R]) placeInClass(l *label[R]) int {
	worst, classmates := 0, 0
	for next := *s.head(l.class); next > 0; next = s.kept[next-1].chain {
		switch other := &s.kept[next-1]; {
		case other.class != l.class:
		case s.tier.perClass > 1 && s.dominates(other, l):
			return -1
		case s.tier.perClass > 1 && s.dominates(l, other):
			return int(next - 1)
		default:
			classmates++
			if classmates == 1 || other.lowerBound > s.kept[worst].lowerBound {
				worst = int(next - 1)
			}
		}
	}
	if classmates < s.tier.perClass {
		return len(s.kept)
	}
	s.floor = min(s.floor, max(l.lowerBound, s.kept[worst].lowerBound))
	if l.lowerBound < s.kept[worst].lowerBound {
		return worst
	}
	return -1
}

// sift leaves the labels of least lower bound that no other dominates, as many as the tier allows.
func (s *sieve[R]) sift() []label[R] {
	s.ranks = s.ranks[:0]
	for k := range s.kept {
		s.ranks = append(s.ranks, rank{s.kept[k].lowerBound, s.kept[k].cost, s.kept[k].use, int32(k), s.kept[k].stint})
	}
	slices.SortFunc(s.ranks, func(a, b rank) int {
		if a.lowerBound != b.lowerBound {
			return int(math.Copysign(1, a.lowerBound-b.lowerBound))
		}
		return cmp.Or(cmp.Compare(a.use, b.use), cmp.Compare(a.place, b.place))
	})
	s.winners.Len = 0
	for _, r := range s.ranks {
		own := dominance.Label{Cost: r.cost, First: float64(r.use), Second: float64(r.stint)}
		if !s.passesOn && s.isBeaten(&own, &s.kept[r.place]) {
			continue
		}
		if s.winners.Len == s.tier.labels {
			s.ceiling, s.floor = r.lowerBound, min(s.floor, r.lowerBound)
			break
		}
		s.winners.Append(own, r.place)
	}
	s.unchain()
	s.kept, s.spare = s.spare[:0], s.kept
	for k, place := range s.winners.ID[:s.winners.Len] {
		s.kept = append(s.kept, s.spare[place])
		s.chain(k)
	}
	s.leader, s.crowd = 0, max(s.crowd, 3*len(s.kept))
	return s.kept
}

// isBeaten reports whether a winner dominates a label.
func (s *sieve[R]) isBeaten(own *dominance.Label, l *label[R]) bool {
	// Labels that came by one arc are alike, and often fall to the same winner.
	hint := &s.hints[uint32(l.arc)%uint32(len(s.hints))]
	if *hint < s.winners.Len && s.dominates(&s.kept[s.winners.ID[*hint]], l) {
		return true
	}
	for first := 0; first < s.winners.Len; first += 64 {
		for matches := s.winners.Matches(first, own); matches != 0; matches &= matches - 1 {
			k := first + bits.TrailingZeros64(matches)
			if s.dominates(&s.kept[s.winners.ID[k]], l) {
				*hint = k
				return true
			}
		}
	}
	return false
}
