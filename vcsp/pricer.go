package vcsp

import (
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/districts"
	"github.com/partita-solver/partita/vcsp/internal/duties"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// newProblem prices plain duties by their pieces, and all others by labelling.
func newProblem(n *network.Network, threads int) *problem {
	sizes := districts.Sizes{District: tuning.Day.DistrictNodes, Links: tuning.Day.MostLinks}
	newPricer := func(part *network.Network) districts.Pricer { return duties.New(part, threads) }
	if !duties.Suits(n.Day) {
		// Labelling is slower for each node, and takes half the memory for each link.
		sizes.District, sizes.Links = 3*sizes.District/4, 2*sizes.Links
		newPricer = func(part *network.Network) districts.Pricer { return labelling.New(part, threads) }
	}
	p := &problem{Network: n}
	if len(n.Day.Depots()) > 1 || len(n.Nodes) > 2*tuning.Day.DistrictNodes {
		p.parts = districts.New(n, sizes, newPricer)
		p.oracle = p.parts
	} else {
		p.oracle = newPricer(n)
	}
	if !duties.Suits(n.Day) && n.Tasks() > tuning.Search.ProofTasks || n.EstimateLinks() > sizes.Links {
		p.oracle = struct{ pricing.Oracle }{p.oracle} // it could not list the duties that a proof needs
	}
	return p
}
