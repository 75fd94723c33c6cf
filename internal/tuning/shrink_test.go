package tuning

import "testing"

func TestShrinkingCanBeUndone(t *testing.T) {
	search, day := Search, Day
	restore := Shrink()
	if Search.LargeTasks >= search.LargeTasks || Day.DistrictNodes >= day.DistrictNodes {
		t.Errorf("the sizes are still %+v and %+v", Search, Day)
	}
	restore()
	if Search != search || Day != day {
		t.Errorf("the sizes are left at %+v and %+v", Search, Day)
	}
}
