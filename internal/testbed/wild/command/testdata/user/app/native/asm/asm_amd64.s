TEXT ·one(SB), 4, $0-8
	MOVQ $1, ret+0(FP)
	RET
