package external

import (
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

// group is a child in a process group of its own. A child is often a script that starts the real pricer.
type group struct {
	command *exec.Cmd
	once    sync.Once
}

func startGroup(command *exec.Cmd) (*group, error) {
	if command.SysProcAttr == nil {
		command.SysProcAttr = &syscall.SysProcAttr{}
	}
	if !command.SysProcAttr.Setsid {
		command.SysProcAttr.Setpgid = true
	}
	command.WaitDelay = shortGrace
	return &group{command: command}, command.Start()
}

// These are how long a child has to end: once its input has ended, and once it is told to.
const (
	longGrace  = time.Second
	shortGrace = 200 * time.Millisecond
)

// end stops every process of the group, and says how the child ended. Later calls only say that.
func (g *group) end(patiently bool) *os.ProcessState {
	g.once.Do(func() {
		grace := time.Duration(0)
		if patiently {
			grace = longGrace
		}
		defer time.AfterFunc(grace, func() { g.signal(syscall.SIGTERM) }).Stop()
		defer time.AfterFunc(grace+shortGrace, func() { g.signal(syscall.SIGKILL) }).Stop()
		_ = g.command.Wait() // the state tells the same
		g.signal(syscall.SIGKILL)
	})
	return g.command.ProcessState
}

// signal passes over a process that has gone. A caller may have put the child in another group.
func (g *group) signal(signal syscall.Signal) {
	_ = syscall.Kill(-g.command.Process.Pid, signal)
	_ = g.command.Process.Signal(signal)
}
