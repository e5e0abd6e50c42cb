// Package solverlib solves bilevel optimization problems, and checks the answers.
//
// A [Model] is a leader's and a follower's problem, written as in a paper.
// [Solve] finds the leader's best choice; [Check] judges a point from
// elsewhere; [Respond] gives the follower's answer to a choice of the leader.
//
// A stationary point of the follower need not be its optimum. So no result is
// [Solved] or [Optimal] until the follower's problem has been solved again at
// the leader's choice, and the result holds that exact answer.
package solverlib
