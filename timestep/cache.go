package timestep

import "sync"

// A stepCache remembers what a scheme has set up for the last length of step.
type stepCache[T any] struct {
	mu    sync.Mutex
	step  float64
	value *T
}

// get returns the value for step, and computes it unless it is the one remembered.
// Runs do not wait for one another's computations, so that each can be cancelled.
func (c *stepCache[T]) get(step float64, compute func() (*T, error)) (*T, error) {
	c.mu.Lock()
	value, known := c.value, c.value != nil && c.step == step
	c.mu.Unlock()
	if known {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		c.mu.Lock()
		c.step, c.value = step, value
		c.mu.Unlock()
	}
	return value, err
}
