package tods

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// block is journeys in order of time.
type block struct {
	bus      string
	journeys []*journey
}

// blocksOf puts the worked trips on their blocks, with the events of the moves between them.
func (t *timetable) blocksOf(events []event, maxLayover vcsp.Minutes) (blocks []block, err error) {
	worked := make([]*journey, len(events))
	for k := range events {
		if e := &events[k]; e.kind == vcsp.InService {
			if worked[k], err = t.claim(e); err != nil {
				return nil, fmt.Errorf("line %d: %w", e.line, err)
			}
		}
	}
	nameBlocks(events, worked)
	var names []blockName
	byName := make(map[blockName][]*journey)
	for _, j := range slices.SortedStableFunc(slices.Values(t.all), func(a, b *journey) int { return cmp.Compare(a.departs(), b.departs()) }) {
		if j.block == (blockName{}) {
			continue
		}
		if byName[j.block] == nil {
			names = append(names, j.block)
		}
		byName[j.block] = append(byName[j.block], j)
	}
	for k := range events {
		attach(&events[k], byName[events[k].block])
	}
	for _, name := range names {
		journeys, from := byName[name], 0
		for k, j := range journeys {
			if k == len(journeys)-1 || goesIn(j, journeys[k+1], maxLayover) {
				blocks, from = append(blocks, block{name.bus, journeys[from : k+1]}), k+1
			}
		}
	}
	return blocks, nil
}

// nameBlocks fills in the blocks that the table leaves out: from the rest of the piece, or
// from the instance, or else as the piece's own.
func nameBlocks(events []event, worked []*journey) {
	pieceOf := func(e *event) blockName { return blockName{block: e.duty + "\x00" + e.piece} }
	ofPiece := make(map[blockName]blockName)
	for k := range events {
		if e := &events[k]; e.piece != "" {
			ofPiece[pieceOf(e)] = cmp.Or(ofPiece[pieceOf(e)], e.block)
		}
	}
	for k, j := range worked {
		if j != nil {
			j.block = cmp.Or(j.block, ofPiece[pieceOf(&events[k])], blockName{block: j.Block}, pieceOf(&events[k]))
		}
	}
	for k := range events {
		e, neighbours := &events[k], []int{k - 1, k + 1}
		if e.kind == vcsp.PullingOut {
			neighbours = neighbours[1:]
		}
		for _, near := range neighbours {
			if e.kind != vcsp.Resting && near >= 0 && near < len(events) && worked[near] != nil && events[near].duty == e.duty {
				e.block = cmp.Or(e.block, worked[near].block)
			}
		}
		if e.piece != "" {
			e.block = cmp.Or(e.block, ofPiece[pieceOf(e)])
		}
	}
}

// attach gives an event with no passengers to the move of its block that is at its time.
func attach(e *event, journeys []*journey) {
	nearest := func(p point, slack vcsp.Minutes, time func(*journey) vcsp.Minutes) int {
		best := -1
		for k, j := range journeys {
			if off := p.off(time(j)); p.timed && off <= slack {
				best, slack = k, off-1
			}
		}
		return best
	}
	switch e.kind {
	case vcsp.PullingOut:
		if k := nearest(e.end, endSlack, (*journey).departs); k >= 0 {
			journeys[k].pullOut = e
		}
	case vcsp.PullingIn:
		if k := nearest(e.start, endSlack, (*journey).arrives); k >= 0 {
			journeys[k].pullIn = e
		}
	case vcsp.Deadhead:
		if k := nearest(e.start, reliefSlack, (*journey).arrives); k >= 0 {
			journeys[k].link = e
		}
	case vcsp.Layover, vcsp.Resting:
		if k := nearest(e.end, reliefSlack, (*journey).departs); k > 0 {
			journeys[k-1].link = cmp.Or(journeys[k-1].link, e)
		}
	}
}

// goesIn reports whether a bus goes to the depot between two trips. Where no event says, it
// does if the driver changes and it could not wait so long.
func goesIn(j, next *journey, maxLayover vcsp.Minutes) bool {
	if j.pullIn != nil || next.pullOut != nil {
		return true
	}
	last, first := j.segments[len(j.segments)-1], next.segments[0]
	stays := last != nil && first != nil && last.duty == first.duty && last.piece == first.piece
	return j.link == nil && !stays && j.Next != next.ID && next.departs()-j.arrives() > maxLayover
}

// worked is a move with the event of its driver, if any, and about when it begins.
type worked struct {
	vcsp.Move
	by   *event
	time vcsp.Minutes
}

// moves spells a block out. One that has no event falls to the driver of the trip beside it.
func (b block) moves() []worked {
	first := b.journeys[0]
	moves := []worked{{vcsp.Move{Kind: vcsp.PullOut, Trip: first.ID}, cmp.Or(first.pullOut, first.segments[0]), first.departs()}}
	for k, j := range b.journeys {
		for index, by := range j.segments {
			moves = append(moves, worked{vcsp.Move{Kind: vcsp.Segment, Trip: j.ID, Index: new(index)}, by, j.Stops[index].Time})
		}
		if last := j.segments[len(j.segments)-1]; k+1 < len(b.journeys) {
			moves = append(moves, worked{vcsp.Move{Kind: vcsp.Link, Trip: j.ID, To: b.journeys[k+1].ID}, cmp.Or(j.link, last), j.arrives()})
		} else {
			moves = append(moves, worked{vcsp.Move{Kind: vcsp.PullIn, Trip: j.ID}, cmp.Or(j.pullIn, last), j.arrives()})
		}
	}
	return moves
}
