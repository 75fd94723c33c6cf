package parallel

import "sync"

// Saver keeps a file at the best result so far, without holding up the search.
// Results that are overtaken while it writes are skipped.
type Saver struct {
	mutex   sync.Mutex
	pending func() error
	busy    bool
	writers sync.WaitGroup
	err     error // of the last write
}

// Save has write called soon, unless a later one overtakes it.
func (s *Saver) Save(write func() error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pending = write; !s.busy {
		s.busy = true
		s.writers.Go(s.drain)
	}
}

func (s *Saver) drain() {
	for {
		s.mutex.Lock()
		write := s.pending
		s.pending, s.busy = nil, write != nil
		s.mutex.Unlock()
		if write == nil {
			return
		}
		s.err = write()
	}
}

// Wait returns once the last result is written, with that write's error.
func (s *Saver) Wait() error {
	s.writers.Wait()
	return s.err
}
