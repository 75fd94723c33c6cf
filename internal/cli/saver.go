package cli

import "sync"

// saver keeps a file at the best result so far, without holding up the search.
// Results that are overtaken while it writes are skipped.
type saver struct {
	mutex   sync.Mutex
	pending func() error
	busy    bool
	writers sync.WaitGroup
	err     error // of the last write
}

// save has write called soon, unless a later one overtakes it.
func (s *saver) save(write func() error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pending = write; !s.busy {
		s.busy = true
		s.writers.Go(s.drain)
	}
}

func (s *saver) drain() {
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

// wait returns once the last result is written, with that write's error.
func (s *saver) wait() error {
	s.writers.Wait()
	return s.err
}
