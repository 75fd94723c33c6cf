package vcsp

import "encoding/json"

// A duty type is spared a rule on rest by pointing at the rule's zero value, which is written as null.

func (m *Meal) isNone() bool              { return m == nil || *m == Meal{} }
func (c *ContinuousDriving) isNone() bool { return c == nil || c.Max == 0 && c.Pauses == nil }

// MarshalJSON writes the zero value as null.
func (m *Meal) MarshalJSON() ([]byte, error) {
	type fields Meal
	return marshalUnless(m.isNone(), (*fields)(m))
}

// MarshalJSON writes the zero value as null.
func (c *ContinuousDriving) MarshalJSON() ([]byte, error) {
	type fields ContinuousDriving
	return marshalUnless(c.isNone(), (*fields)(c))
}

// MarshalJSON writes the zero value as null.
func (c *ContinuousWork) MarshalJSON() ([]byte, error) { return (*ContinuousDriving)(c).MarshalJSON() }

func marshalUnless[T any](none bool, value *T) ([]byte, error) {
	if none {
		value = nil
	}
	return json.Marshal(value)
}
