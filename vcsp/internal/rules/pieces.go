package rules

import (
	"fmt"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ManyPieces is a type with more than two, and MinPieces one with a choice of how many.
var (
	ManyPieces = &Rule{
		Key:   "pieces",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Pieces.Max > 2 },
		CheckType: func(t *timetable.DutyType) error {
			if t.Pieces.Max < 1 || t.Pieces.Max > timetable.MaxPieces {
				return fmt.Errorf("pieces is %d, and must be from 1 to %d", t.Pieces.Max, timetable.MaxPieces)
			}
			if t.Pieces.Min < 1 || t.Pieces.Min > t.Pieces.Max {
				return fmt.Errorf("min_pieces is %d, and must be from 1 to pieces, %d", t.Pieces.Min, t.Pieces.Max)
			}
			return nil
		},
	}
	MinPieces = &Rule{
		Key:   "min_pieces",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Pieces.Min != t.Pieces.Max },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Pieces.Min = 1 },
	}
)

// MinPiece and MaxPiece limit the length of each.
var (
	MinPiece = &Rule{
		Key:   "min_piece",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Piece.Min > 0 },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Piece.Min = 0 },
	}
	MaxPiece = &Rule{
		Key:       "max_piece",
		Binds:     always,
		CheckType: func(t *timetable.DutyType) error { return checkSpan("min_piece", "max_piece", t.Piece) },
		Waive:     func(_ *timetable.Day, t *timetable.DutyType) { t.Piece.Max = max(t.Piece.Max, wholeDay) },
	}
)
