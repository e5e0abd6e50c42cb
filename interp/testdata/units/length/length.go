// Package length is imported by another of the user's packages.
package length

// Foot is in metres.
const Foot = 0.3048
