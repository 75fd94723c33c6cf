package vcsp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// holdBlocks returns the network with the locked blocks of the start fixed.
func holdBlocks(n *network.Network, start *Schedule, locks []string) (*network.Network, error) {
	held, numbers := n.Clone(), n.TripNumbers()
	for _, lock := range locks {
		blocks, err := start.blocksCalled(lock)
		if err != nil {
			return nil, err
		}
		for _, ids := range blocks {
			if err := start.checkUnmoved(ids); err != nil {
				return nil, fmt.Errorf("the locked block %s %w", lock, err)
			}
			var block []int32
			for k, id := range ids {
				number, known := numbers[id]
				switch {
				case !known:
					return nil, fmt.Errorf("the locked block %s has the trip %q, which is no longer in the timetable", lock, id)
				case k > 0 && !held.Linked(block[k-1], number):
					return nil, fmt.Errorf("the locked block %s can no longer go from trip %q to %q", lock, ids[k-1], id)
				}
				block = append(block, number)
			}
			if block == nil || held.Numbered(block[0]).Predecessor >= 0 || held.Numbered(block[len(block)-1]).Successor >= 0 {
				return nil, fmt.Errorf("the locked block %s is empty, or its bus must now run another trip before or after it", lock)
			}
			held.HoldBlock(block)
		}
	}
	return held, nil
}

// blocksCalled returns all the blocks of a bus, or for BUS:N its Nth.
func (s *Schedule) blocksCalled(name string) ([][]string, error) {
	ids := each(s.Buses, func(b Bus) string { return b.ID })
	if k := slices.Index(ids, name); k >= 0 {
		return s.Buses[k].Blocks, nil
	}
	cut := strings.LastIndex(name, ":")
	k := slices.Index(ids, name[:max(cut, 0)])
	if k < 0 {
		return nil, fmt.Errorf("the start has no bus %q to lock%s", name, textfile.Suggest(name, ids))
	}
	number, err := strconv.Atoi(name[cut+1:])
	if err != nil || number < 1 || number > len(s.Buses[k].Blocks) {
		return nil, fmt.Errorf("the start has no block %q to lock; those of bus %s are numbered from 1 to %d", name, ids[k], len(s.Buses[k].Blocks))
	}
	return s.Buses[k].Blocks[number-1 : number], nil
}

func (p *planner) lockedDuties() (locked []spp.Column, err error) {
	ids := each(p.opts.Start.Duties, func(d Duty) string { return d.ID })
	for _, id := range slices.Compact(slices.Sorted(slices.Values(p.opts.LockedDuties))) {
		if err := p.opts.Start.checkUnmoved(p.opts.Start.tripsOf(id)); err != nil {
			return nil, fmt.Errorf("the locked duty %q %w", id, err)
		}
		switch k := slices.Index(p.legalIDs, id); {
		case k >= 0:
			locked = append(locked, p.legal[k])
		case slices.Contains(ids, id):
			return nil, fmt.Errorf("the locked duty %q is no longer legal; verify says why", id)
		default:
			return nil, fmt.Errorf("the start has no duty %q to lock%s", id, textfile.Suggest(id, ids))
		}
	}
	return locked, nil
}

// tripsOf returns the ids of the trips that a duty works on.
func (s *Schedule) tripsOf(dutyID string) (ids []string) {
	for _, duty := range s.Duties {
		if duty.ID != dutyID {
			continue
		}
		for _, piece := range duty.Pieces {
			ids = append(ids, each(piece.Moves, func(m Move) string { return m.Trip })...)
		}
	}
	return ids
}

// checkUnmoved refuses trips that have moved too far for a lock to keep their times. Its error ends a sentence.
func (s *Schedule) checkUnmoved(trips []string) error {
	retimed := or(s.Carried, Carried{}).Retimed
	for _, id := range trips {
		if retimed[id] > mostShift {
			return fmt.Errorf("cannot keep its times: trip %q has moved by %d minutes", id, retimed[id])
		}
	}
	return nil
}
