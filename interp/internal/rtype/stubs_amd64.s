#include "textflag.h"
#include "stubs.h"

// A stub sets the closure register and jumps. It touches neither the stack nor
// the argument registers, so it serves every signature.
#define STUB(i) PCALIGN $16; MOVQ ·targets+(8*(i))(SB), DX; JMP (DX)

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	STUBS

// func stubAddress(i int) unsafe.Pointer
TEXT ·stubAddress(SB), NOSPLIT, $0-16
	MOVQ i+0(FP), AX
	SHLQ $4, AX
	LEAQ stubs<>(SB), BX
	ADDQ BX, AX
	MOVQ AX, ret+8(FP)
	RET
