package lines

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"github.com/partita-solver/partita/spp"
)

// Week is the number of days.
const Week = 7

// Duty is one on a given day, and so a task.
type Duty struct {
	Task                  int32
	SignOn, SignOff, Work int
	Paid                  float64
}

// Kind is the lines of one type at one depot.
type Kind struct {
	// Type is the Path of its columns, and Side their entries.
	Type  int32
	Side  []spp.Entry
	Depot string
	// Duties are those that it may have, by day. Tasks must rise with the day.
	Duties                        [Week][]Duty
	MinDays, MaxDays, OffTogether int
	MinWork, MaxWork              int
	MinRest, MaxChange            int
	Cost, Guarantee, ChangeMinute float64
}

// pattern is the days that a line works, from the first after a day off.
type pattern []step

// step is a day of a pattern.
type step struct {
	day int
	// more is the number of days that follow it without a day off.
	more int
	// These are what the later steps add.
	leastWork, mostWork int
}

// window is the duties of the next day that may follow one, from first until end. From later on they sign on no earlier than it.
type window struct{ first, later, end int }

// network is a kind laid out for pricing, with each day's duties in order of signing on.
type network struct {
	Kind
	patterns []pattern
	windows  [Week][]window
}

func newNetwork(kind Kind) *network {
	n := &network{Kind: kind}
	for day, duties := range kind.Duties {
		n.Duties[day] = slices.SortedStableFunc(slices.Values(duties), func(a, b Duty) int { return a.SignOn - b.SignOn })
	}
	for day, duties := range n.Duties {
		next := n.Duties[(day+1)%Week]
		from := func(time int) int { return sort.Search(len(next), func(k int) bool { return next[k].SignOn >= time }) }
		for _, d := range duties {
			first := from(max(n.earliestAfter(d), d.SignOn-n.MaxChange))
			n.windows[day] = append(n.windows[day], window{first, max(first, from(d.SignOn)), max(first, from(d.SignOn+n.MaxChange+1))})
		}
	}
	for days := range uint(1 << Week) {
		if p := n.patternOf(days); p != nil {
			n.patterns = append(n.patterns, p)
		}
	}
	return n
}

// earliestAfter is the first time at which a driver may sign on the next day.
func (k *Kind) earliestAfter(d Duty) int { return d.SignOff + k.MinRest - 24*60 }

func change(today, tomorrow Duty) int {
	return max(tomorrow.SignOn-today.SignOn, today.SignOn-tomorrow.SignOn)
}

// patternOf takes a bit for each day, and returns nil if no line can work just those.
func (n *network) patternOf(days uint) (p pattern) {
	works := func(day int) bool { return days>>(day%Week)&1 != 0 }
	begin, off, mostOff := 0, 0, 0
	for day := range 2 * Week {
		off++
		if works(day) {
			off = 0
		}
		if off > mostOff {
			begin, mostOff = day+1, off
		}
	}
	if count := bits.OnesCount(days); count < n.MinDays || count > n.MaxDays || mostOff < n.OffTogether {
		return nil
	}
	var after step
	for day := begin + Week - 1; day >= begin; day-- {
		duties := n.Duties[day%Week]
		if !works(day) {
			after.more = 0
			continue
		} else if len(duties) == 0 {
			return nil
		}
		byWork := func(a, b Duty) int { return cmp.Compare(a.Work, b.Work) }
		after.day = day % Week
		p = append(p, after)
		after.more++
		after.leastWork += slices.MinFunc(duties, byWork).Work
		after.mostWork += slices.MaxFunc(duties, byWork).Work
	}
	if after.leastWork > n.MaxWork || after.mostWork < n.MinWork {
		return nil
	}
	slices.Reverse(p)
	return p
}

// Patterns lists the sets of days that a line could work, to judge by its days off and the range of each day's work.
func (k *Kind) Patterns() (patterns [][Week]bool) {
	for _, p := range newNetwork(*k).patterns {
		var works [Week]bool
		for _, at := range p {
			works[at.day] = true
		}
		patterns = append(patterns, works)
	}
	return patterns
}
