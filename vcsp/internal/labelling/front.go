package labelling

// front holds the labels at one vertex.
type front struct {
	memory
	// admits is the bound that a label must be below.
	admits float64
	// base is the linear cost in the middle of the keys' range.
	base float64
	// latest has, for each hash of a class, one more than the place of the last label that had it.
	latest [32]uint16
}

// memory passes from each front that has been extended to the next that needs some, and so stays in the cache.
type memory struct {
	labels []label
	// keys are beside the labels, so that a scan seldom has to read one.
	keys []key
}

// key packs a label's main resources into lanes of ten bits, with less being better.
// One label can dominate another only if what it has is within what the other needs.
type key struct{ has, needs uint64 }

const guardBits = 1<<9 | 1<<19 | 1<<29 | 1<<39 | 1<<49 | 1<<59

func (a key) within(b key) bool { return ((b.needs|guardBits)-a.has)&guardBits == guardBits }

func (s *shape) keyOf(l *label, time int32, linear float64) key {
	lane := func(minutes int32) uint64 { return uint64(min(max(minutes/2, 0), 511)) }
	left, mayDrive := l.SignOffBy-s.SignOff-time, l.MayDrive-l.Driving
	common := lane(int32(min(max(4*linear, -512), 512))+512) | lane(1022-left)<<10 | uint64(l.pieces)<<20
	return key{
		has:   common | lane(l.Work)<<30 | lane(1022-mayDrive)<<40 | lane(time-l.pieceFrom)<<50,
		needs: common | lane(max(l.Work, s.Work.Max-left))<<30 | lane(1022-min(mayDrive, left, s.Work.Max-l.Work))<<40 | lane(max(time-l.pieceFrom, s.Piece.Max-left))<<50,
	}
}

// release takes the memory of a front that has been extended. It frees any that is larger than a beam's, so that an
// exact search holds only the labels ahead of it.
func (w *sweeper) release(f *front) {
	const fewLabels = 256
	if f.labels != nil && cap(f.labels) <= fewLabels {
		w.spare = append(w.spare, memory{f.labels[:0], f.keys[:0]})
	}
	f.memory = memory{}
}

// addByClass keeps only the best label of each class. A key then holds the class, and the label before with the same hash.
func (f *front) addByClass(l *label, class uint64) {
	latest := &f.latest[class*0x9e3779b97f4a7c15>>59]
	for k := int(*latest) - 1; k >= 0; k = int(f.keys[k].needs) - 1 {
		if f.keys[k].has == class {
			if l.lowerBound < f.labels[k].lowerBound {
				f.labels[k] = *l
			}
			return
		}
	}
	f.labels, f.keys = append(f.labels, *l), append(f.keys, key{has: class, needs: uint64(*latest)})
	*latest = uint16(len(f.keys))
}

// addByDominance keeps the labels that no other dominates, and returns how many it scanned.
func (f *front) addByDominance(l *label, s *shape, time int32) (scanned int) {
	if len(f.labels) == 0 {
		f.base = l.linear
	}
	own, labels, keys := s.keyOf(l, time, l.linear-f.base), f.labels, f.keys
	for k := range keys {
		if keys[k].within(own) && s.dominates(&labels[k], l, time) {
			// One that dominates is likely to again.
			labels[k/2], labels[k], keys[k/2], keys[k] = labels[k], labels[k/2], keys[k], keys[k/2]
			return k
		}
	}
	last := len(keys) - 1
	for k := last; k >= 0; k-- {
		if own.within(keys[k]) && s.dominates(l, &labels[k], time) {
			labels[k], keys[k], last = labels[last], keys[last], last-1
		}
	}
	f.labels, f.keys = append(f.labels[:last+1], *l), append(f.keys[:last+1], own)
	return 2 * len(keys)
}
