package scratch

// Slab hands out lists that lie one after another, and takes them all back at once. The zero value is empty.
type Slab[T any] struct {
	chunks [][]T
	// used counts the chunks that are in use, and free is what is left of the last of those.
	used int
	free []T
}

const chunkSize = 1 << 13

// Take returns a list with whatever values its memory last held.
func (s *Slab[T]) Take(size int) []T {
	if size > len(s.free) {
		if s.used == len(s.chunks) {
			s.chunks = append(s.chunks, nil)
		}
		if len(s.chunks[s.used]) < size {
			s.chunks[s.used] = make([]T, max(size, chunkSize>>max(6-s.used, 0)))
		}
		s.free, s.used = s.chunks[s.used], s.used+1
	}
	list := s.free[:size:size]
	s.free = s.free[size:]
	return list
}

// Reset ends the use of every list. It keeps the memory of about so many elements.
func (s *Slab[T]) Reset(kept int) {
	most := min(len(s.chunks), kept/chunkSize)
	clear(s.chunks[most:])
	s.chunks, s.used, s.free = s.chunks[:most], 0, nil
}
