package main

import "slices"

// The rules, in minutes.
const (
	mostDriving, mostWork, mostSpread, mostStint = 540, 600, 840, 240
	guarantee, changeCost, splitCost             = 390, 30, 180
	restLength, splitLength, mostSplits          = 15, 180, 2
	// A rest is unpaid only this far from both ends of a duty, and one that is central raises the cap.
	unpaidMargin, centralMargin, lowCap, highCap = 120, 180, 60, 90
)

// step is a gap, of which the first minutes are free, and then a leg's driving.
type step struct {
	at, gap, free, drive int16
	first                bool
}

// held is the part of a step that is no split.
func (s *step) held() int {
	if s.free >= splitLength {
		return int(s.gap + s.drive - s.free)
	}
	return int(s.gap + s.drive)
}

// rest runs from two times, as cut by the margins after the duty's beginning, to one.
type rest struct{ unpaidFrom, centralFrom, to int16 }

// duty is the resources of a part of one.
type duty struct {
	begin, now, driving, stint, splitTime, restTime int16
	// credit is the rest that has not been paid for, and unpaid that which is known to count as such.
	credit, unpaid int16
	// pauses counts the gaps of 15 and of 20 minutes in the stint.
	pauses               [2]int8
	splits, recents      int8
	long, early, central bool
	// recent are the rests that the duty's end may yet cut. Six reach the cap, and one more may be central.
	recent [7]rest
}

// take extends the duty, and reports whether it may yet be legal.
func (d *duty) take(s *step) bool {
	if s.first {
		d.begin = s.at
	}
	d.now, d.driving = s.at+s.gap+s.drive, d.driving+s.drive
	if !s.first {
		d.pause(s.gap)
	}
	if d.stint+s.drive > mostStint || d.driving > mostDriving || d.now-d.begin > mostSpread {
		return false
	}
	if d.stint += s.drive; s.free >= splitLength {
		d.splits, d.splitTime = d.splits+1, d.splitTime+s.free
	}
	d.settle()
	if s.free >= restLength && s.free < splitLength {
		d.rest(s.at, s.free)
	}
	return d.splits <= mostSplits && d.leastWork() <= mostWork && (d.early || d.now-d.begin-d.splitTime <= 360)
}

func (d *duty) pause(gap int16) {
	if gap >= 15 {
		d.pauses[0]++
	}
	if gap >= 20 {
		d.pauses[1]++
	}
	if gap >= 30 || d.pauses[1] >= 2 || d.pauses[0] >= 3 {
		d.stint, d.pauses = 0, [2]int8{}
	}
}

func (d *duty) rest(at, length int16) {
	d.restTime, d.long, d.early = min(d.restTime+length, 45), d.long || length >= 30, d.early || at-d.begin-d.splitTime <= 360
	r := rest{max(at, d.begin+unpaidMargin), max(at, d.begin+centralMargin), at + length}
	isLong := func(r rest) bool { return r.to-r.centralFrom >= 30 }
	if r.to-r.unpaidFrom < restLength || d.credit == highCap && (!isLong(r) || d.central || slices.ContainsFunc(d.recent[:d.recents], isLong)) {
		return
	}
	d.recent[d.recents], d.recents, d.credit = r, d.recents+1, min(d.credit+r.to-r.unpaidFrom, highCap)
}

// settle counts the rests that lie too far back for the duty's end to matter.
func (d *duty) settle() {
	for d.recents > 0 {
		r := d.recent[0]
		long := r.to-r.centralFrom >= 30
		if r.to > d.now-unpaidMargin || long && !d.central && r.centralFrom+30 > d.now-centralMargin {
			return
		}
		d.unpaid, d.central = min(d.unpaid+r.to-r.unpaidFrom, highCap), d.central || long
		copy(d.recent[:], d.recent[1:d.recents])
		d.recents--
		d.recent[d.recents] = rest{}
	}
}

func (d *duty) leastWork() int16 { return d.now - d.begin - d.splitTime - d.credit }

// pay is for so much work.
func pay(work int16) float64 { return float64(2 * max(work, guarantee)) }

// finish returns the pay.
func (d *duty) finish() (extra float64, allowed bool) {
	unpaid, central, rested := d.unpaid, d.central, d.long && d.early
	for _, r := range d.recent[:d.recents] {
		if part := min(r.to, d.now-unpaidMargin) - r.unpaidFrom; part >= restLength {
			unpaid += part
		}
		central = central || min(r.to, d.now-centralMargin)-r.centralFrom >= 30
	}
	switch {
	case !rested:
		unpaid = 0
	case central:
		unpaid = min(unpaid, highCap)
	default:
		unpaid = min(unpaid, lowCap)
	}
	work := d.now - d.begin - d.splitTime - unpaid
	return pay(work), work <= mostWork && (work < 360 || rested) && (work <= 540 || d.restTime >= 45)
}

// dominates holds where d has used no more, has rested as well, and will end with no more work.
func (d *duty) dominates(other *duty, _ float64) bool {
	if d.begin < other.begin || d.driving > other.driving || d.stint > other.stint || d.splits > other.splits || d.restTime < other.restTime ||
		d.pauses != other.pauses ||
		other.long && !d.long || other.early && !d.early || d.begin != other.begin && d.now-d.begin < centralMargin {
		return false
	}
	// The most by which the other's unpaid rest can come to exceed d's.
	behind, mayCentre := max(other.unpaid-d.unpaid, 0), other.central
	if d.recent != other.recent {
		behind = max(other.credit-d.unpaid, 0)
		mayCentre = mayCentre || other.recents > 0
	}
	if mayCentre && !d.central {
		behind = max(behind, highCap-lowCap)
	}
	return d.begin+d.splitTime-other.begin-other.splitTime >= behind
}

// class tells apart what the completion bounds do not see coming: the limit on the spread, and the
// rests that are needed or may be unpaid.
func (d *duty) class() int {
	class := int(d.begin/30)<<8 | int((d.now-d.begin-d.splitTime)/60)<<4 | int(d.credit/45)<<1
	if d.long {
		class |= 1
	}
	return class
}
