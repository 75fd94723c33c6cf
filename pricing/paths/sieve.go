package paths

import (
	"cmp"
	"math"
	"slices"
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
	hints [64]int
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

func (s *sieve[R]) head(class int) *int32 {
	const golden = 0x9e3779b97f4a7c15
	return &s.heads[uint64(class)*golden>>(64-hashBits)]
}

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
		l.class = int(l.use)*(mostStint+1) + int(l.stint)
		if s.resources.Class != nil {
			l.class = s.resources.Class(&l.state)
		}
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
	winners := s.ranks[:0]
	for _, r := range s.ranks {
		if s.beaten(r, winners) {
			continue
		}
		if len(winners) == s.tier.labels {
			s.ceiling, s.floor = r.lowerBound, min(s.floor, r.lowerBound)
			break
		}
		winners = append(winners, r)
	}
	s.unchain()
	s.kept, s.spare = s.spare[:0], s.kept
	for k, r := range winners {
		s.kept = append(s.kept, s.spare[r.place])
		s.chain(k)
	}
	s.leader, s.crowd = 0, max(s.crowd, 3*len(s.kept))
	return s.kept
}

func (s *sieve[R]) beaten(r rank, winners []rank) bool {
	l := &s.kept[r.place]
	beats := func(w *rank) bool {
		return w.cost <= r.cost && w.use <= r.use && w.stint <= r.stint && s.dominates(&s.kept[w.place], l)
	}
	// Labels that came by one arc are alike, and often fall to the same winner.
	hint := &s.hints[l.arc%int32(len(s.hints))]
	if !s.passesOn && *hint < len(winners) && beats(&winners[*hint]) {
		return true
	}
	for k := 0; k < len(winners) && !s.passesOn; k++ {
		if beats(&winners[k]) {
			*hint = k
			return true
		}
	}
	return false
}
