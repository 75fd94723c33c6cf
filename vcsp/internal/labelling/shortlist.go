package labelling

// choice is an arc, or the vertex after a break of some length, with a bound on all from there.
type choice struct {
	cost          float64
	index, length int32
}

// shortlist keeps the choices below a limit: all, or the best few of each kind of pause.
type shortlist struct {
	size   int
	limits [pauseClasses]float64
	kinds  [pauseClasses][]choice
	kept   []choice
}

func (s *shortlist) reset(size int, limit float64) {
	s.size, s.kept = size, s.kept[:0]
	for k := range s.kinds {
		s.kinds[k], s.limits[k] = s.kinds[k][:0], limit
	}
}

// widest returns the greatest limit of some kinds.
func (s *shortlist) widest(from, to uint8) float64 {
	limit := s.limits[to%pauseClasses]
	for kind := from; kind < to; kind++ {
		if other := s.limits[kind%pauseClasses]; other > limit {
			limit = other
		}
	}
	return limit
}

func (s *shortlist) keep(c choice) { s.kept = append(s.kept, c) }

func (s *shortlist) add(c choice, kind uint8) {
	if c.cost < s.limits[kind%pauseClasses] {
		s.insert(c, kind)
	}
}

func (s *shortlist) insert(c choice, kind uint8) {
	if s.size == 0 {
		s.keep(c)
		return
	}
	list := s.kinds[kind]
	if len(list) < s.size {
		list = append(list, c)
	}
	k := len(list) - 1
	for ; k > 0 && list[k-1].cost > c.cost; k-- {
		list[k] = list[k-1]
	}
	if list[k], s.kinds[kind] = c, list; len(list) == s.size {
		s.limits[kind] = list[s.size-1].cost
	}
}

func (s *shortlist) all() []choice {
	for _, list := range s.kinds {
		s.kept = append(s.kept, list...)
	}
	return s.kept
}
