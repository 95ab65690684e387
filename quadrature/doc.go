// Package quadrature integrates over triangles, over intervals and over
// equally spaced samples.
//
// The weights of every rule are positive and sum to 1, so a weighted sum is the
// mean of the integrand: multiply it by the area or the length.
package quadrature
