package parallel

import "testing"

func TestTheLastResultIsTheOneSaved(t *testing.T) {
	var s Saver
	saved := 0
	for result := range 1000 {
		s.Save(func() error { saved = result; return nil })
	}
	if err := s.Wait(); err != nil || saved != 999 {
		t.Errorf("result %d was saved last, with the error %v", saved, err)
	}
}
