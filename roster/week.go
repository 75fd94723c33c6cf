package roster

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// Week is the duties of each day, and the rules of the lines. It is a circle: Monday follows Sunday.
type Week struct {
	Name  string `json:"name,omitempty"`
	Days  []Day  `json:"days" required:"true"`
	Rules Rules  `json:"roster" required:"true"`
	// Assumed says, after reading, which keys had no value. It is not stored.
	Assumed string `json:"-"`
}

// Day is a kind of day.
type Day struct {
	Weekdays []Weekday `json:"weekdays" required:"true"`
	// Instance and Schedule name files, from the folder of the week's own. Until [DutiesOf] has given
	// such a day its Duties, the week can be neither solved nor verified.
	Instance string `json:"instance,omitempty"`
	Schedule string `json:"schedule,omitempty"`
	Duties   []Duty `json:"duties,omitzero"`
	// OtherWeekday says that the instance's date is meant to be on none of the Weekdays, as when Sundays
	// run a holiday's trips.
	OtherWeekday bool `json:"other_weekday,omitempty"`
}

// Duty is what a roster needs to know of one. Its times count from the midnight that begins its day.
type Duty struct {
	ID      string       `json:"id" required:"true"`
	Type    string       `json:"type,omitempty"`
	SignOn  vcsp.Minutes `json:"sign_on" required:"true"`
	SignOff vcsp.Minutes `json:"sign_off" required:"true"`
	Work    vcsp.Minutes `json:"work" required:"true"`
	Paid    PaidMinutes  `json:"paid" required:"true"`
	// Depot is the same for all duties of a line.
	Depot string `json:"depot,omitempty"`
}

// Rules say which lines are legal, and what they cost.
type Rules struct {
	// MinRest is from signing off to signing on the next day.
	MinRest vcsp.Minutes `json:"min_rest,omitempty"`
	// StartChangeMinute is the cost of each minute by which signing on differs between two days in a row.
	StartChangeMinute float64 `json:"start_change_minute,omitempty"`
	// OpenDuty is what a duty that is in no line costs, beside its paid minutes. Nil allows none.
	OpenDuty  *float64   `json:"open_duty,omitempty"`
	LineTypes []LineType `json:"line_types" required:"true"`
}

// LineType is a kind of line. What is nil sets no limit.
type LineType struct {
	Name string `json:"name" required:"true"`
	// A line works MinDays to Days days. If MinDays is nil, it works exactly Days.
	Days    int  `json:"days" required:"true"`
	MinDays *int `json:"min_days,omitempty"`
	// OffTogether is the fewest days off that it has in a row.
	OffTogether int      `json:"off_together,omitempty"`
	DutyTypes   []string `json:"duty_types,omitzero"`
	// MinWork and MaxWork limit the sum of its duties' work.
	MinWork vcsp.Minutes  `json:"min_work,omitempty"`
	MaxWork *vcsp.Minutes `json:"max_work,omitempty"`
	// MaxStartChange is the most by which signing on differs between two days in a row.
	MaxStartChange *vcsp.Minutes `json:"max_start_change,omitempty"`
	// A line costs Cost, its changes of start, and the greater of Guarantee and its duties' paid minutes.
	Guarantee vcsp.Minutes `json:"guarantee,omitempty"`
	Cost      float64      `json:"cost,omitempty"`
	// These limit the number of such lines, and their share of all lines.
	MinCount int      `json:"min_count,omitempty"`
	MaxCount *int     `json:"max_count,omitempty"`
	MinShare float64  `json:"min_share,omitempty"`
	MaxShare *float64 `json:"max_share,omitempty"`
}

func (t LineType) minDays() int {
	if t.MinDays == nil {
		return t.Days
	}
	return *t.MinDays
}

func (t LineType) allows(d Duty) bool {
	return t.DutyTypes == nil || slices.Contains(t.DutyTypes, d.Type)
}

// Weekday counts from 0 for Monday. It is written as mon, tue and so on.
type Weekday int

const daysInWeek = 7

var weekdayNames = [daysInWeek]string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}

func (w Weekday) String() string {
	if w < 0 || w >= daysInWeek {
		return fmt.Sprint("weekday ", int(w))
	}
	return weekdayNames[w][:3]
}

// Time returns the weekday as the standard library counts it.
func (w Weekday) Time() time.Weekday { return time.Weekday(w+1) % daysInWeek }

// MarshalText writes the three letters.
func (w Weekday) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// UnmarshalText reads three or more letters of the English name, in any case.
func (w *Weekday) UnmarshalText(text []byte) error {
	word := strings.ToLower(strings.TrimSpace(string(text)))
	day := slices.IndexFunc(weekdayNames[:], func(name string) bool { return strings.HasPrefix(name, word) })
	if day < 0 || len(word) < 3 {
		return fmt.Errorf("%s is none of mon, tue, wed, thu, fri, sat and sun", textfile.Quote(string(text)))
	}
	*w = Weekday(day)
	return nil
}

// PaidMinutes need not be whole. They are written as a number, and also read as H:MM.
type PaidMinutes float64

// UnmarshalText reads a number or H:MM.
func (p *PaidMinutes) UnmarshalText(text []byte) error {
	if strings.Contains(string(text), ":") {
		seconds, err := textfile.ParseClock(string(text))
		*p = PaidMinutes(seconds) / 60
		return err
	}
	value, err := textfile.ParseNumber(string(text))
	*p = PaidMinutes(value)
	return err
}

// UnmarshalJSON reads a number, or a string as UnmarshalText does.
func (p *PaidMinutes) UnmarshalJSON(text []byte) error {
	return p.UnmarshalText([]byte(strings.Trim(string(text), `"`)))
}

// ReadWeek reads a week in JSON or YAML, and validates it. It opens none of the files that the week names.
func ReadWeek(r io.Reader) (*Week, error) {
	var file struct {
		Format string `json:"format"`
		Week
	}
	assumed, err := document.ReadNamed(r, &file, "partita-week/1", "partita-week/2")
	if err != nil {
		return nil, err
	}
	for k, day := range file.Days {
		if day.Duties != nil && day.Instance+day.Schedule != "" {
			return nil, fmt.Errorf("days[%d]: it has duties, and so may name no instance or schedule", k)
		}
	}
	file.Assumed = assumed
	if err := file.validate(); err != nil {
		return nil, err
	}
	return &file.Week, nil
}

// CheckDate refuses an instance whose date is on none of the day's weekdays, unless that is said to be meant.
func (d Day) CheckDate(in *vcsp.Instance) error {
	date, err := time.Parse(time.DateOnly, in.Date)
	isOwn := func(weekday Weekday) bool { return weekday.Time() == date.Weekday() }
	if err == nil && !d.OtherWeekday && !slices.ContainsFunc(d.Weekdays, isOwn) {
		return fmt.Errorf("%s is of %s, and the entry is for %v; if that is meant, give it other_weekday: true",
			d.Instance, date.Format("Monday 2006-01-02"), d.Weekdays)
	}
	return nil
}

// DutiesOf returns those of a legal schedule. They have a depot if the instance has fleets.
func DutiesOf(in *vcsp.Instance, schedule *vcsp.Schedule) ([]Duty, error) {
	itineraries, err := vcsp.Itineraries(in, schedule)
	if err != nil {
		return nil, err
	}
	duties := make([]Duty, len(itineraries))
	for k, it := range itineraries {
		duties[k] = Duty{ID: it.ID, Type: it.Type, SignOn: it.SignOn, SignOff: it.SignOff, Work: it.Work, Paid: PaidMinutes(it.Paid.Total())}
		if len(in.Fleets) > 0 {
			duties[k].Depot = it.Depot
		}
	}
	return duties, nil
}

// On returns the duties of a weekday.
func (w *Week) On(weekday Weekday) []Duty {
	for _, day := range w.Days {
		if slices.Contains(day.Weekdays, weekday) {
			return day.Duties
		}
	}
	return nil
}

// Doubts returns a sentence for each duty type that a line type allows and no duty has, since it may be a slip.
func (w *Week) Doubts() (sentences []string) {
	var known []string
	for _, day := range w.Days {
		for _, duty := range day.Duties {
			known = append(known, duty.Type)
		}
	}
	known = slices.Compact(slices.Sorted(slices.Values(known)))
	for _, t := range w.Rules.LineTypes {
		for _, name := range t.DutyTypes {
			if !slices.Contains(known, name) {
				const unknown = "The line type %q allows duties of the type %q, and the week has none%s"
				sentences = append(sentences, fmt.Sprintf(unknown, t.Name, name, textfile.Suggest(name, known)))
			}
		}
	}
	return sentences
}
