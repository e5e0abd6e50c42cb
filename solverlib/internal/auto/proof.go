package auto

import "context"

func (s *search) solveLinear(ctx context.Context) {}

func (s *search) prove(ctx context.Context) {}
