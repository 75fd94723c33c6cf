package technique

import "testing"

func TestOnlyTheOmittedTechniqueIsOff(t *testing.T) {
	if !Flow.On() {
		t.Error("an ordinary build lacks a technique")
	}
	omitted = string(Flow)
	t.Cleanup(func() { omitted = "" })
	if Flow.On() || !Tolls.On() {
		t.Errorf("with flow omitted, flow is %v and tolls are %v", Flow.On(), Tolls.On())
	}
}
