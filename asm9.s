	.file	"<string>"
	.section	.rodata.cst32,"aM",@progbits,32
	.p2align	5, 0x0
.LCPI0_0:
	.quad	12
	.quad	32
	.quad	128
	.quad	4
.LCPI0_1:
	.quad	19
	.quad	32
	.quad	128
	.quad	4
	.section	.rodata.cst4,"aM",@progbits,4
	.p2align	2, 0x0
.LCPI0_2:
	.long	0x3f800000
.LCPI0_3:
	.long	0x38d1b717
	.section	.ltext,"axl",@progbits
	.globl	_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.p2align	4
	.type	_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE,@function
_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE:
	.cfi_startproc
	pushq	%rbp
	.cfi_def_cfa_offset 16
	pushq	%r15
	.cfi_def_cfa_offset 24
	pushq	%r14
	.cfi_def_cfa_offset 32
	pushq	%r13
	.cfi_def_cfa_offset 40
	pushq	%r12
	.cfi_def_cfa_offset 48
	pushq	%rbx
	.cfi_def_cfa_offset 56
	subq	$920, %rsp
	.cfi_def_cfa_offset 976
	.cfi_offset %rbx, -56
	.cfi_offset %r12, -48
	.cfi_offset %r13, -40
	.cfi_offset %r14, -32
	.cfi_offset %r15, -24
	.cfi_offset %rbp, -16
	movq	1288(%rsp), %rbp
	movq	1232(%rsp), %r15
	movq	1160(%rsp), %r12
	movq	1088(%rsp), %rbx
	movabsq	$NRT_incref, %r14
	movq	%rdi, 648(%rsp)
	movq	%rdx, %rdi
	movq	%r9, 680(%rsp)
	movq	%rcx, 672(%rsp)
	movq	%rdx, %r13
	movq	%rsi, 480(%rsp)
	movq	$0, 632(%rsp)
	callq	*%r14
	movq	1016(%rsp), %rdi
	callq	*%r14
	movq	%rbx, %rdi
	callq	*%r14
	movq	%r12, %rdi
	callq	*%r14
	movq	%r15, %rdi
	callq	*%r14
	movq	%rbp, %rdi
	callq	*%r14
	movq	1344(%rsp), %rdi
	callq	*%r14
	movq	1408(%rsp), %rdi
	callq	*%r14
	movabsq	$NRT_MemInfo_alloc_aligned, %rbx
	movl	$2432, %edi
	movl	$32, %esi
	callq	*%rbx
	movq	%rax, 512(%rsp)
	testq	%rax, %rax
	je	.LBB0_48
	movq	1136(%rsp), %r12
	testq	%r12, %r12
	js	.LBB0_2
	movq	%r12, %rax
	shrq	$58, %rax
	movabsq	$.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57, %rax
	jne	.LBB0_49
	movq	%r12, %rcx
	movq	%r13, 536(%rsp)
	shlq	$5, %rcx
	movabsq	$-2305843009213693952, %r13
	movabsq	$-4611686018427387904, %r15
	movq	%rcx, 664(%rsp)
	addq	%r13, %rcx
	cmpq	%r15, %rcx
	movq	480(%rsp), %rcx
	jb	.LBB0_50
	movq	512(%rsp), %rax
	movq	%r12, %rdi
	shlq	$7, %rdi
	movl	$32, %esi
	movq	24(%rax), %rbp
	callq	*%rbx
	testq	%rax, %rax
	je	.LBB0_48
	movq	24(%rax), %r14
	movl	$1536, %edi
	movl	$32, %esi
	movq	%rax, 568(%rsp)
	callq	*%rbx
	movq	%rax, 504(%rsp)
	testq	%rax, %rax
	je	.LBB0_48
	movq	1400(%rsp), %rdx
	movl	$744, %edi
	movabsq	$288230376151711743, %rcx
	movabsq	$.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57, %rax
	cmpq	$745, %rdx
	cmovgeq	%rdx, %rdi
	cmpq	%rcx, %rdx
	jg	.LBB0_49
	movq	%rdi, %rcx
	shlq	$5, %rcx
	addq	%r13, %rcx
	cmpq	%r15, %rcx
	jb	.LBB0_49
	movq	504(%rsp), %rax
	shlq	$7, %rdi
	movl	$32, %esi
	movq	%rdx, %r13
	movq	24(%rax), %rax
	movq	%rax, 600(%rsp)
	callq	*%rbx
	testq	%rax, %rax
	je	.LBB0_48
	movq	%rax, %r15
	movq	24(%rax), %rax
	movl	$1024, %edi
	movl	$32, %esi
	movq	%rax, 616(%rsp)
	callq	*%rbx
	movq	%rax, 560(%rsp)
	testq	%rax, %rax
	je	.LBB0_48
	movq	984(%rsp), %rdi
	movq	%r15, 640(%rsp)
	leaq	31(%rdi), %rsi
	shrq	$5, %rsi
	testq	%rdi, %rdi
	setle	%al
	testq	%rsi, %rsi
	sete	%cl
	orb	%al, %cl
	je	.LBB0_57
.LBB0_7:
	movq	560(%rsp), %rdi
	movabsq	$NRT_decref, %rbx
	vzeroupper
	callq	*%rbx
	movq	1288(%rsp), %rdi
	callq	*%rbx
	movq	1408(%rsp), %rdi
	callq	*%rbx
	movq	1232(%rsp), %rdi
	callq	*%rbx
	movq	1088(%rsp), %rdi
	callq	*%rbx
	movq	640(%rsp), %rdi
	callq	*%rbx
	movq	536(%rsp), %rdi
	callq	*%rbx
	movq	1160(%rsp), %rdi
	callq	*%rbx
	movq	504(%rsp), %rdi
	callq	*%rbx
	movq	568(%rsp), %rdi
	callq	*%rbx
	movq	1344(%rsp), %rdi
	callq	*%rbx
	movq	1016(%rsp), %rdi
	callq	*%rbx
	movq	512(%rsp), %rdi
	callq	*%rbx
	movq	648(%rsp), %rax
	movq	$0, (%rax)
	xorl	%eax, %eax
	jmp	.LBB0_8
.LBB0_57:
	movq	1272(%rsp), %rbx
	movq	560(%rsp), %r8
	movabsq	$.LCPI0_0, %rcx
	movq	1264(%rsp), %r15
	xorl	%edx, %edx
	movq	%r14, 624(%rsp)
	vmovaps	(%rcx), %ymm0
	movq	1056(%rsp), %rcx
	movq	%rbx, %rax
	subq	%r13, %rax
	movq	24(%r8), %r11
	xorl	%r13d, %r13d
	movq	%rax, 712(%rsp)
	movabsq	$.LCPI0_1, %rax
	vmovaps	(%rax), %ymm1
	vmovups	%ymm0, 880(%rsp)
	leaq	896(%r11), %rax
	movq	%r11, 608(%rsp)
	movq	%rax, 656(%rsp)
	movq	%rdi, %rax
	vmovups	%ymm1, 848(%rsp)
	jmp	.LBB0_58
	.p2align	4
.LBB0_6:
	movq	696(%rsp), %rdx
	movq	704(%rsp), %rax
	movq	1056(%rsp), %rcx
	movq	528(%rsp), %rsi
	movq	520(%rsp), %r13
	incq	%rdx
	addq	$-32, %rax
	cmpq	$1, 592(%rsp)
	jle	.LBB0_7
.LBB0_58:
	movq	%rsi, 592(%rsp)
	cmpq	$32, %rax
	movl	$32, %esi
	movq	%rax, 704(%rsp)
	cmovlq	%rax, %rsi
	movq	%rdx, %rax
	shlq	$5, %rax
	subq	%rax, %rdi
	movl	$32, %eax
	cmpq	$32, %rdi
	cmovgeq	%rax, %rdi
	movq	%rdi, 576(%rsp)
	movq	%r13, %rdi
	sarq	$63, %rdi
	movq	%rdi, %rax
	andq	%rcx, %rax
	addq	%r13, %rax
	movq	%rax, %r8
	js	.LBB0_59
.LBB0_60:
	movq	%rdi, 784(%rsp)
	movq	%rsi, 544(%rsp)
	movq	%rdx, 696(%rsp)
	cmpq	%rcx, %rax
	jge	.LBB0_61
.LBB0_62:
	movq	1016(%rsp), %rdi
	movabsq	$NRT_incref, %rax
	movq	%r8, 720(%rsp)
	vzeroupper
	callq	*%rax
	movq	984(%rsp), %rsi
	movq	784(%rsp), %rdi
	movq	%r13, 584(%rsp)
	andq	%rsi, %rdi
	addq	%r13, %rdi
	movq	%rdi, %rax
	js	.LBB0_63
.LBB0_64:
	movq	1056(%rsp), %rcx
	movq	720(%rsp), %r8
	movq	1064(%rsp), %r13
	movq	1048(%rsp), %r9
	subq	%r8, %rcx
	imulq	%r13, %r8
	movq	%rcx, %rdx
	sarq	$63, %rdx
	andnq	%rcx, %rdx, %rdx
	movq	%rdx, 528(%rsp)
	movq	%rdx, %rdx
	imulq	%r13, %rdx
	leaq	(%r9,%r8,4), %rcx
	movq	%rcx, 520(%rsp)
	movq	%rdx, 720(%rsp)
	cmpq	%rsi, %rdi
	jge	.LBB0_65
.LBB0_66:
	movq	992(%rsp), %rdi
	movq	%rsi, %rcx
	subq	%rax, %rcx
	movq	%rcx, %rdx
	sarq	$63, %rdx
	andnq	%rcx, %rdx, %rdx
	movq	976(%rsp), %rcx
	movq	%rdx, 496(%rsp)
	imulq	%rdi, %rax
	leaq	(%rcx,%rax,4), %rax
	movq	%rdx, %rcx
	imulq	%rdi, %rcx
	movq	536(%rsp), %rdi
	movq	%rax, 552(%rsp)
	movabsq	$NRT_incref, %rax
	movq	%rcx, 784(%rsp)
	callq	*%rax
	vmovups	880(%rsp), %ymm0
	leaq	495(%rsp), %rdi
	leaq	632(%rsp), %rsi
	vmovups	%ymm0, 440(%rsp)
	movq	%r12, 368(%rsp)
	movq	%r14, 360(%rsp)
	movq	504(%rsp), %rcx
	vmovups	848(%rsp), %ymm0
	movq	600(%rsp), %rax
	movq	664(%rsp), %rdx
	movq	%rcx, 400(%rsp)
	movq	568(%rsp), %rcx
	movq	%rax, 432(%rsp)
	movq	%rdx, 344(%rsp)
	movq	%rcx, 328(%rsp)
	vmovups	%ymm0, 296(%rsp)
	movq	%r13, 88(%rsp)
	movq	%rbp, 288(%rsp)
	movq	%r12, 160(%rsp)
	movq	$4, 424(%rsp)
	movq	$384, 416(%rsp)
	movq	$0, 408(%rsp)
	movq	$4, 392(%rsp)
	movq	$128, 384(%rsp)
	movq	$32, 376(%rsp)
	movq	$4, 352(%rsp)
	movq	$0, 336(%rsp)
	movq	$4, 280(%rsp)
	movq	$608, 272(%rsp)
	movq	$0, 264(%rsp)
	movq	512(%rsp), %rcx
	movq	520(%rsp), %rdx
	movq	528(%rsp), %rax
	movq	536(%rsp), %r13
	movq	784(%rsp), %r8
	movq	680(%rsp), %r9
	movq	%rcx, 256(%rsp)
	movq	1216(%rsp), %rcx
	movq	%rdx, 72(%rsp)
	movq	1224(%rsp), %rdx
	movq	%rax, 80(%rsp)
	movabsq	$_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE, %rax
	movq	%rcx, 240(%rsp)
	movq	1200(%rsp), %rcx
	movq	%rdx, 248(%rsp)
	movq	1208(%rsp), %rdx
	movq	%rcx, 224(%rsp)
	movq	1184(%rsp), %rcx
	movq	%rdx, 232(%rsp)
	movq	1192(%rsp), %rdx
	movq	%rcx, 208(%rsp)
	movq	1168(%rsp), %rcx
	movq	%rdx, 216(%rsp)
	movq	1176(%rsp), %rdx
	movq	%rcx, 192(%rsp)
	movq	1152(%rsp), %rcx
	movq	%rdx, 200(%rsp)
	movq	1160(%rsp), %rdx
	movq	%rcx, 176(%rsp)
	movq	1128(%rsp), %rcx
	movq	%rdx, 184(%rsp)
	movq	1144(%rsp), %rdx
	movq	%rcx, 152(%rsp)
	movq	1112(%rsp), %rcx
	movq	%rdx, 168(%rsp)
	movq	1120(%rsp), %rdx
	movq	%rcx, 136(%rsp)
	movq	1096(%rsp), %rcx
	movq	%rdx, 144(%rsp)
	movq	1104(%rsp), %rdx
	movq	%rcx, 120(%rsp)
	movq	1080(%rsp), %rcx
	movq	%rdx, 128(%rsp)
	movq	1088(%rsp), %rdx
	movq	%rcx, 104(%rsp)
	movq	1040(%rsp), %rcx
	movq	%rdx, 112(%rsp)
	movq	1072(%rsp), %rdx
	movq	%rcx, 64(%rsp)
	movq	1024(%rsp), %rcx
	movq	%rdx, 96(%rsp)
	movq	720(%rsp), %rdx
	movq	%rcx, 48(%rsp)
	movq	1008(%rsp), %rcx
	movq	%rdx, 56(%rsp)
	movq	1016(%rsp), %rdx
	movq	%rcx, 32(%rsp)
	movq	992(%rsp), %rcx
	movq	%rdx, 40(%rsp)
	movq	1000(%rsp), %rdx
	movq	%rcx, 16(%rsp)
	movq	552(%rsp), %rcx
	movq	%rdx, 24(%rsp)
	movq	496(%rsp), %rdx
	movq	%rcx, (%rsp)
	movq	672(%rsp), %rcx
	movq	%rdx, 8(%rsp)
	movq	%r13, %rdx
	vzeroupper
	callq	*%rax
	testl	%eax, %eax
	jne	.LBB0_67
	movq	544(%rsp), %rax
	movq	592(%rsp), %rdx
	movq	1016(%rsp), %rdi
	movl	%eax, %ecx
	andl	$3, %ecx
	andq	$-4, %rax
	movq	%rcx, 496(%rsp)
	movq	576(%rsp), %rcx
	movq	%rax, 544(%rsp)
	leaq	-1(%rcx), %rax
	movq	584(%rsp), %rcx
	movq	%rax, 688(%rsp)
	leaq	-1(%rdx), %rax
	movq	%rax, 528(%rsp)
	leaq	32(%rcx), %rax
	movq	%rax, 520(%rsp)
	movabsq	$NRT_decref, %rax
	callq	*%rax
	movabsq	$NRT_decref, %rax
	movq	%r13, %rdi
	callq	*%rax
	movq	608(%rsp), %rax
	movq	$-1, %rsi
	movabsq	$-4294967296, %r13
	vxorps	%xmm21, %xmm21, %xmm21
	vxorps	%xmm27, %xmm27, %xmm27
	vxorps	%xmm1, %xmm1, %xmm1
	vmovups	%zmm21, 960(%rax)
	vmovups	%zmm21, 896(%rax)
	vmovups	%zmm21, 832(%rax)
	vmovups	%zmm21, 768(%rax)
	vmovups	%zmm21, 704(%rax)
	vmovups	%zmm21, 640(%rax)
	vmovups	%zmm21, 576(%rax)
	vmovups	%zmm21, 512(%rax)
	vmovups	%zmm21, 448(%rax)
	vmovups	%zmm21, 384(%rax)
	vmovups	%zmm21, 320(%rax)
	vmovups	%zmm21, 256(%rax)
	vmovups	%zmm21, 192(%rax)
	vmovups	%zmm21, 128(%rax)
	vmovups	%zmm21, 64(%rax)
	vmovups	%zmm21, (%rax)
	jmp	.LBB0_10
	.p2align	4
.LBB0_41:
	movq	1136(%rsp), %r12
	movq	1264(%rsp), %r15
	movq	1272(%rsp), %rbx
	movq	624(%rsp), %r14
	movabsq	$-4294967296, %r13
	movq	%rax, %rsi
	cmpq	$12, %rax
	je	.LBB0_42
.LBB0_10:
	movq	712(%rsp), %rcx
	movq	%rbx, %rdi
	testq	%rsi, %rsi
	js	.LBB0_12
	movabsq	$.const.array.data.1+8, %rdx
	movabsq	$.const.array.data.1, %rax
	movq	(%rdx,%rsi,8), %rdi
	movq	(%rax,%rsi,8), %rcx
	cmpq	%rdi, %rbx
	cmovlq	%rbx, %rdi
.LBB0_12:
	vmovups	576(%rbp), %zmm2
	vmovups	(%rbp), %zmm3
	vmovups	64(%rbp), %zmm4
	vmovups	512(%rbp), %zmm5
	vmovups	704(%rbp), %zmm6
	vmovups	640(%rbp), %zmm7
	vmovups	832(%rbp), %zmm8
	vmovups	768(%rbp), %zmm9
	movq	%rsi, 552(%rsp)
	testq	%r12, %r12
	je	.LBB0_13
	leaq	71(%rdi), %rax
	movq	%rax, %r8
	orq	%r12, %r8
	movq	%r8, %rdx
	shrq	$32, %rdx
	je	.LBB0_20
	testq	%r13, %r8
	je	.LBB0_20
	testq	%rdx, %rdx
	je	.LBB0_20
	cqto
	idivq	%r12
	jmp	.LBB0_24
	.p2align	4
.LBB0_20:
	xorl	%edx, %edx
	divl	%r12d
.LBB0_24:
	movq	%rdx, %r8
	xorq	%r12, %r8
	sarq	$63, %r8
	andq	%r12, %r8
	addq	%rdx, %r8
.LBB0_25:
	movabsq	$9223372036854775735, %rdx
	leaq	(%rcx,%rdx), %rax
	addq	$72, %rdx
	subq	%rdi, %rax
	cmpq	%rdx, %rax
	jae	.LBB0_38
	movq	616(%rsp), %rdx
	movq	%rdi, %rax
	subq	%rcx, %rax
	movq	%rcx, %r10
	vsubps	%zmm7, %zmm21, %zmm10
	vsubps	%zmm6, %zmm21, %zmm11
	negq	%r10
	movq	%rdi, %r11
	vmovaps	%zmm5, %zmm12
	vmovaps	%zmm2, %zmm13
	shlq	$7, %rax
	leaq	9088(%rdx,%rax), %r9
	.p2align	4
.LBB0_14:
	leaq	71(%r11), %rax
	cmpq	%rdi, %rax
	jge	.LBB0_16
	vmovups	%zmm12, (%r9)
	vmovups	%zmm13, 64(%r9)
.LBB0_16:
	movq	%r8, %rdx
	shlq	$7, %rdx
	vmovups	(%r14,%rdx), %zmm15
	vmovups	64(%r14,%rdx), %zmm14
	cmpq	%rbx, %rax
	jl	.LBB0_35
	movabsq	$9223372036854775735, %rsi
	movq	%rbx, %rdx
	notq	%rdx
	addq	$2, %rsi
	xorq	%r11, %rsi
	orq	%rdx, %rsi
	setne	%sil
	testq	%rbx, %rbx
	je	.LBB0_18
	movl	$0, %edx
	testb	%sil, %sil
	je	.LBB0_37
	movq	%rax, %rsi
	orq	%rbx, %rsi
	movq	%rsi, %rdx
	shrq	$32, %rdx
	je	.LBB0_28
	testq	%r13, %rsi
	je	.LBB0_28
	testq	%rdx, %rdx
	je	.LBB0_32
	cqto
	idivq	%rbx
	jmp	.LBB0_34
	.p2align	4
.LBB0_28:
	leal	71(%r11), %eax
.LBB0_29:
	xorl	%edx, %edx
	divl	%ebx
.LBB0_34:
	movq	%rdx, %rax
	xorq	%rbx, %rax
	sarq	$63, %rax
	andq	%rbx, %rax
	testq	%rdx, %rdx
	cmoveq	%rdx, %rax
	addq	%rdx, %rax
.LBB0_35:
	movq	%rax, %rdx
	sarq	$63, %rdx
	andq	%rbx, %rdx
	addq	%rax, %rdx
.LBB0_37:
	vbroadcastss	(%r15,%rdx,4), %zmm16
	testq	%r8, %r8
	leaq	(%r10,%r11), %rax
	cmoveq	%r12, %r8
	addq	$-128, %r9
	andq	$-2, %rax
	decq	%r11
	decq	%r8
	vfnmadd231ps	%zmm16, %zmm3, %zmm15
	vfnmadd231ps	%zmm16, %zmm4, %zmm14
	vmaxps	%zmm10, %zmm15, %zmm15
	vmaxps	%zmm11, %zmm14, %zmm14
	vminps	%zmm15, %zmm7, %zmm15
	vminps	%zmm14, %zmm6, %zmm14
	vmulps	%zmm14, %zmm8, %zmm16
	vmulps	%zmm15, %zmm9, %zmm17
	vmaxps	%zmm17, %zmm15, %zmm15
	vmaxps	%zmm16, %zmm14, %zmm14
	vaddps	%zmm14, %zmm13, %zmm13
	vaddps	%zmm15, %zmm12, %zmm12
	vmaxps	%zmm21, %zmm12, %zmm12
	vmaxps	%zmm21, %zmm13, %zmm13
	vminps	%zmm13, %zmm2, %zmm13
	vminps	%zmm12, %zmm5, %zmm12
	cmpq	$-72, %rax
	jne	.LBB0_14
	jmp	.LBB0_38
.LBB0_32:
	jmp	.LBB0_29
.LBB0_18:
	xorl	%edx, %edx
	jmp	.LBB0_37
	.p2align	4
.LBB0_38:
	testq	%r12, %r12
	je	.LBB0_39
	movq	1384(%rsp), %r9
	movq	1376(%rsp), %r8
	movq	%rcx, %rax
	orq	%r12, %rax
	testq	%r13, %rax
	je	.LBB0_69
	shrq	$32, %rax
	je	.LBB0_69
	movq	%rcx, %rax
	cqto
	idivq	%r12
	jmp	.LBB0_72
	.p2align	4
.LBB0_69:
	movl	%ecx, %eax
	xorl	%edx, %edx
	divl	%r12d
.LBB0_72:
	movq	%rdx, %rax
	xorq	%r12, %rax
	sarq	$63, %rax
	andq	%r12, %rax
	addq	%rdx, %rax
	subq	%rcx, %rdi
	testq	%rdi, %rdi
	jle	.LBB0_74
.LBB0_75:
	vmovups	384(%rbp), %zmm17
	vmovups	448(%rbp), %zmm16
	vmovups	768(%rbp), %zmm15
	vmovups	832(%rbp), %zmm14
	movq	616(%rsp), %rdx
	movq	1264(%rsp), %rbx
	movq	1272(%rsp), %r14
	movq	624(%rsp), %r13
	incq	%rdi
	movabsq	$.LCPI0_2, %r10
	movabsq	$.LCPI0_3, %r11
	vxorps	%xmm3, %xmm3, %xmm3
	vxorps	%xmm5, %xmm5, %xmm5
	vxorps	%xmm6, %xmm6, %xmm6
	vxorps	%xmm7, %xmm7, %xmm7
	vxorps	%xmm8, %xmm8, %xmm8
	vxorps	%xmm9, %xmm9, %xmm9
	vxorps	%xmm30, %xmm30, %xmm30
	vxorps	%xmm11, %xmm11, %xmm11
	vxorps	%xmm10, %xmm10, %xmm10
	vxorps	%xmm12, %xmm12, %xmm12
	vxorps	%xmm2, %xmm2, %xmm2
	vxorps	%xmm4, %xmm4, %xmm4
	.p2align	4
.LBB0_76:
	movq	%rax, %rsi
	shlq	$7, %rsi
	incq	%rax
	cmpq	1136(%rsp), %rax
	movl	$0, %r15d
	movq	%r9, %r12
	vmovups	(%rbp), %zmm23
	vmovups	64(%rbp), %zmm20
	vmovups	(%rdx), %zmm0
	vmovups	64(%rdx), %zmm22
	vmovups	%zmm3, 784(%rsp)
	vmovaps	%zmm10, %zmm13
	vmovaps	%zmm7, %zmm10
	vmovaps	%zmm6, %zmm7
	vmovaps	%zmm2, %zmm6
	vxorps	%xmm3, %xmm3, %xmm3
	vmovaps	%zmm27, %zmm2
	vmovups	896(%rbp), %zmm31
	cmovgeq	%r15, %rax
	movq	%r8, %r15
	movq	%rcx, %r8
	sarq	$63, %r8
	decq	%rdi
	subq	$-128, %rdx
	movq	%r8, %r9
	andq	%r14, %r9
	leaq	(%rbx,%r9,4), %r9
	vmovups	%zmm0, 720(%rsp)
	vbroadcastss	(%r9,%rcx,4), %zmm18
	movq	%r12, %r9
	movq	1320(%rsp), %r12
	vfnmadd213ps	(%r13,%rsi), %zmm18, %zmm23
	vfnmadd213ps	64(%r13,%rsi), %zmm18, %zmm20
	movq	%r8, %rsi
	andq	1328(%rsp), %rsi
	andq	%r9, %r8
	leaq	(%r12,%rsi,4), %rsi
	vbroadcastss	(%rsi,%rcx,4), %zmm18
	leaq	(%r15,%r8,4), %rsi
	movq	%r15, %r8
	vfnmadd231ps	192(%rbp), %zmm18, %zmm20
	vfnmadd231ps	128(%rbp), %zmm18, %zmm23
	vbroadcastss	(%rsi,%rcx,4), %zmm19
	vmovaps	%zmm9, %zmm18
	vmovaps	%zmm8, %zmm9
	vmovaps	%zmm5, %zmm8
	vmovaps	%zmm4, %zmm5
	vmovaps	%zmm30, %zmm4
	leaq	1(%rcx), %rcx
	vcmpltps	2048(%rbp), %zmm19, %k1
	vcmpltps	2112(%rbp), %zmm19, %k2
	vsubps	%zmm0, %zmm1, %zmm19
	vsubps	%zmm22, %zmm27, %zmm0
	vmaxps	%zmm3, %zmm19, %zmm27
	vmovups	704(%rbp), %zmm19
	vmaxps	%zmm3, %zmm0, %zmm26
	vmaxps	%zmm21, %zmm23, %zmm24
	vmaxps	%zmm21, %zmm20, %zmm25
	vmovups	640(%rbp), %zmm21
	vmovaps	%zmm24, %zmm30
	vminps	%zmm25, %zmm19, %zmm28
	vsubps	%zmm23, %zmm24, %zmm23
	vsubps	%zmm20, %zmm25, %zmm20
	vminps	%zmm24, %zmm21, %zmm29
	vminps	%zmm29, %zmm27, %zmm30 {%k1}
	vbroadcastss	(%r11), %zmm29
	vmovaps	%zmm25, %zmm27
	vminps	%zmm28, %zmm26, %zmm27 {%k2}
	vminps	%zmm1, %zmm21, %zmm26
	vminps	%zmm2, %zmm19, %zmm28
	vsubps	%zmm26, %zmm30, %zmm26
	vsubps	%zmm28, %zmm27, %zmm28
	vmulps	%zmm29, %zmm31, %zmm0
	vcmpltps	%zmm26, %zmm0, %k3
	vmovups	960(%rbp), %zmm0
	vmaxps	1024(%rbp), %zmm26, %zmm26
	vmulps	%zmm29, %zmm0, %zmm29
	vminps	%zmm26, %zmm31, %zmm26 {%k3} {z}
	vsubps	%zmm30, %zmm24, %zmm31
	vcmpltps	%zmm28, %zmm29, %k4
	vmaxps	1088(%rbp), %zmm28, %zmm28
	vsubps	%zmm30, %zmm26, %zmm29
	vcmpltps	%zmm26, %zmm3, %k3
	vmulps	%zmm29, %zmm17, %zmm17
	vmaxps	%zmm17, %zmm23, %zmm17
	vsubps	%zmm27, %zmm25, %zmm23
	vminps	%zmm28, %zmm0, %zmm0 {%k4} {z}
	vsubps	%zmm27, %zmm0, %zmm28
	vsubps	%zmm0, %zmm27, %zmm25
	vaddps	%zmm0, %zmm11, %zmm11
	vcmpltps	%zmm0, %zmm3, %k4
	vminps	%zmm17, %zmm21, %zmm27
	vmovups	512(%rbp), %zmm17
	vmulps	%zmm28, %zmm16, %zmm16
	vsubps	%zmm26, %zmm30, %zmm28
	vmaxps	%zmm3, %zmm25, %zmm25
	vaddps	%zmm26, %zmm4, %zmm30
	vminps	%zmm25, %zmm19, %zmm4
	vmaxps	%zmm3, %zmm28, %zmm24
	vmaxps	%zmm16, %zmm20, %zmm20
	vminps	%zmm24, %zmm21, %zmm0
	vminps	%zmm20, %zmm19, %zmm28
	vmovups	448(%rbp), %zmm20
	vminps	%zmm0, %zmm1, %zmm0
	vsubps	%zmm0, %zmm1, %zmm1
	vsubps	%zmm0, %zmm24, %zmm26
	vbroadcastss	(%r10), %zmm24
	vfmadd231ps	%zmm15, %zmm27, %zmm1
	vminps	%zmm4, %zmm2, %zmm15
	vmovaps	%zmm5, %zmm4
	vmovaps	%zmm8, %zmm5
	vmovaps	%zmm9, %zmm8
	vmovaps	%zmm18, %zmm9
	vmovaps	%zmm20, %zmm16
	vsubps	%zmm15, %zmm25, %zmm25
	vaddps	%zmm15, %zmm12, %zmm12
	vminps	%zmm1, %zmm17, %zmm1
	vsubps	%zmm15, %zmm2, %zmm17
	vmovaps	%zmm6, %zmm2
	vmovaps	%zmm7, %zmm6
	vmovaps	%zmm10, %zmm7
	vmovups	576(%rbp), %zmm10
	vmovups	2176(%rbp), %zmm15
	vaddps	%zmm26, %zmm2, %zmm2
	vaddps	%zmm25, %zmm4, %zmm4
	vaddps	%zmm24, %zmm9, %zmm9 {%k4}
	vaddps	%zmm24, %zmm8, %zmm8 {%k3}
	vfmadd231ps	%zmm14, %zmm28, %zmm17
	vsubps	%zmm27, %zmm21, %zmm14
	vminps	%zmm17, %zmm10, %zmm29
	vmovups	384(%rbp), %zmm17
	vaddps	%zmm0, %zmm13, %zmm10
	vsubps	%zmm31, %zmm15, %zmm15
	vmovups	2240(%rbp), %zmm13
	vsubps	%zmm29, %zmm22, %zmm0
	vmaxps	%zmm3, %zmm15, %zmm15
	vmaxps	%zmm3, %zmm0, %zmm0
	vmulps	%zmm15, %zmm17, %zmm15
	vminps	%zmm15, %zmm14, %zmm21
	vsubps	%zmm23, %zmm13, %zmm14
	vsubps	%zmm28, %zmm19, %zmm15
	vmovups	720(%rsp), %zmm13
	vmaxps	%zmm3, %zmm14, %zmm14
	vmulps	%zmm14, %zmm20, %zmm14
	vminps	%zmm14, %zmm15, %zmm15
	vmovups	832(%rbp), %zmm14
	vsubps	%zmm1, %zmm13, %zmm18
	vmulps	%zmm15, %zmm14, %zmm15
	vmulps	%zmm20, %zmm14, %zmm13
	vmulps	%zmm3, %zmm15, %zmm19
	vmovaps	%zmm15, %zmm19 {%k2}
	vmovups	768(%rbp), %zmm15
	vminps	%zmm0, %zmm19, %zmm0
	vcmpgtps	2368(%rbp), %zmm25, %k2
	vaddps	%zmm0, %zmm29, %zmm27
	vmulps	%zmm21, %zmm15, %zmm21
	vaddps	%zmm24, %zmm5, %zmm5 {%k2}
	vmulps	%zmm3, %zmm21, %zmm19
	vmovups	784(%rsp), %zmm3
	vmovaps	%zmm21, %zmm19 {%k1}
	vxorps	%xmm21, %xmm21, %xmm21
	vmaxps	%zmm21, %zmm18, %zmm18
	vcmpgtps	2304(%rbp), %zmm26, %k1
	vminps	%zmm18, %zmm19, %zmm18
	vdivps	%zmm13, %zmm24, %zmm19
	vmulps	%zmm17, %zmm15, %zmm13
	vaddps	%zmm18, %zmm1, %zmm1
	vaddps	%zmm24, %zmm3, %zmm3 {%k1}
	vfmadd213ps	%zmm23, %zmm0, %zmm19
	vdivps	%zmm13, %zmm24, %zmm0
	vaddps	%zmm19, %zmm7, %zmm7
	vfmadd213ps	%zmm31, %zmm18, %zmm0
	vaddps	%zmm0, %zmm6, %zmm6
	cmpq	$1, %rdi
	ja	.LBB0_76
	jmp	.LBB0_40
.LBB0_13:
	xorl	%r8d, %r8d
	jmp	.LBB0_25
.LBB0_39:
	movq	1384(%rsp), %r9
	movq	1376(%rsp), %r8
	xorl	%eax, %eax
	subq	%rcx, %rdi
	testq	%rdi, %rdi
	jg	.LBB0_75
	.p2align	4
.LBB0_74:
	vxorps	%xmm2, %xmm2, %xmm2
	vxorps	%xmm4, %xmm4, %xmm4
	vxorps	%xmm10, %xmm10, %xmm10
	vxorps	%xmm12, %xmm12, %xmm12
	vxorps	%xmm30, %xmm30, %xmm30
	vxorps	%xmm11, %xmm11, %xmm11
	vxorps	%xmm8, %xmm8, %xmm8
	vxorps	%xmm9, %xmm9, %xmm9
	vxorps	%xmm6, %xmm6, %xmm6
	vxorps	%xmm7, %xmm7, %xmm7
	vxorps	%xmm3, %xmm3, %xmm3
	vxorps	%xmm5, %xmm5, %xmm5
.LBB0_40:
	movq	552(%rsp), %rdx
	movq	608(%rsp), %r11
	leaq	1(%rdx), %rax
	testq	%rdx, %rdx
	js	.LBB0_41
	vaddps	64(%r11), %zmm4, %zmm0
	vaddps	(%r11), %zmm2, %zmm14
	movq	600(%rsp), %rcx
	shlq	$7, %rdx
	vmovups	%zmm14, (%r11)
	vmovups	%zmm0, 64(%r11)
	vaddps	192(%r11), %zmm12, %zmm0
	vaddps	128(%r11), %zmm10, %zmm12
	vmovups	%zmm12, 128(%r11)
	vmovups	%zmm0, 192(%r11)
	vaddps	320(%r11), %zmm11, %zmm0
	vaddps	256(%r11), %zmm30, %zmm10
	vmovups	%zmm10, 256(%r11)
	vmovups	%zmm0, 320(%r11)
	vaddps	448(%r11), %zmm9, %zmm0
	vaddps	384(%r11), %zmm8, %zmm8
	vmovups	%zmm8, 384(%r11)
	vmovups	%zmm0, 448(%r11)
	vaddps	576(%r11), %zmm7, %zmm0
	vaddps	512(%r11), %zmm6, %zmm6
	vmovups	%zmm6, 512(%r11)
	vmovups	%zmm0, 576(%r11)
	vaddps	704(%r11), %zmm5, %zmm0
	vaddps	640(%r11), %zmm3, %zmm3
	vmovups	%zmm3, 640(%r11)
	vmovups	%zmm0, 704(%r11)
	vdivps	64(%rcx,%rdx), %zmm4, %zmm0
	vdivps	(%rcx,%rdx), %zmm2, %zmm2
	vmovups	768(%r11), %zmm3
	vmovups	832(%r11), %zmm4
	vmovups	896(%r11), %zmm5
	vmovups	960(%r11), %zmm7
	vcvtsi2ss	%rax, %xmm31, %xmm6
	vcmpltps	%zmm2, %zmm3, %k1
	vcmpltps	%zmm0, %zmm4, %k2
	vmaxps	%zmm4, %zmm0, %zmm0
	vmaxps	%zmm3, %zmm2, %zmm2
	vbroadcastss	%xmm6, %zmm6
	vmovaps	%zmm6, %zmm7 {%k2}
	vmovaps	%zmm6, %zmm5 {%k1}
	vmovups	%zmm5, 896(%r11)
	vmovups	%zmm7, 960(%r11)
	vmovups	%zmm2, 768(%r11)
	vmovups	%zmm0, 832(%r11)
	jmp	.LBB0_41
	.p2align	4
.LBB0_42:
	movq	984(%rsp), %rdi
	movq	584(%rsp), %r13
	movq	496(%rsp), %rsi
	cmpq	%r13, %rdi
	jle	.LBB0_6
	cmpq	$3, 688(%rsp)
	jae	.LBB0_78
	movq	1456(%rsp), %r8
	movq	1448(%rsp), %r9
	movq	1440(%rsp), %r10
	xorl	%eax, %eax
	jmp	.LBB0_4
	.p2align	4
.LBB0_78:
	movq	1456(%rsp), %r8
	movq	1448(%rsp), %r9
	movq	1440(%rsp), %r10
	movq	544(%rsp), %rdi
	xorl	%eax, %eax
	.p2align	4
.LBB0_79:
	vmovss	(%r11,%rax,4), %xmm0
	leaq	(%r13,%rax), %rcx
	leaq	1(%r13,%rax), %rsi
	movq	%rcx, %rdx
	sarq	$63, %rdx
	andq	%r9, %rdx
	sarq	$63, %rsi
	addq	%rcx, %rdx
	andq	%r9, %rsi
	imulq	%r8, %rdx
	leaq	1(%rsi,%rcx), %rsi
	imulq	%r8, %rsi
	vmovss	%xmm0, (%r10,%rdx,4)
	vmovss	128(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 4(%r10,%rdx,4)
	vmovss	256(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 8(%r10,%rdx,4)
	vmovss	384(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 12(%r10,%rdx,4)
	vmovss	512(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 16(%r10,%rdx,4)
	vmovss	640(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 20(%r10,%rdx,4)
	vmovss	768(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 24(%r10,%rdx,4)
	vmovss	896(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 28(%r10,%rdx,4)
	leaq	2(%r13,%rax), %rdx
	vmovss	4(%r11,%rax,4), %xmm0
	sarq	$63, %rdx
	andq	%r9, %rdx
	leaq	2(%rdx,%rcx), %rdx
	imulq	%r8, %rdx
	vmovss	%xmm0, (%r10,%rsi,4)
	vmovss	132(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 4(%r10,%rsi,4)
	vmovss	260(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 8(%r10,%rsi,4)
	vmovss	388(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 12(%r10,%rsi,4)
	vmovss	516(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 16(%r10,%rsi,4)
	vmovss	644(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 20(%r10,%rsi,4)
	vmovss	772(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 24(%r10,%rsi,4)
	vmovss	900(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 28(%r10,%rsi,4)
	leaq	3(%r13,%rax), %rsi
	vmovss	8(%r11,%rax,4), %xmm0
	sarq	$63, %rsi
	andq	%r9, %rsi
	leaq	3(%rsi,%rcx), %rcx
	imulq	%r8, %rcx
	vmovss	%xmm0, (%r10,%rdx,4)
	vmovss	136(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 4(%r10,%rdx,4)
	vmovss	264(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 8(%r10,%rdx,4)
	vmovss	392(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 12(%r10,%rdx,4)
	vmovss	520(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 16(%r10,%rdx,4)
	vmovss	648(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 20(%r10,%rdx,4)
	vmovss	776(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 24(%r10,%rdx,4)
	vmovss	904(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 28(%r10,%rdx,4)
	vmovss	12(%r11,%rax,4), %xmm0
	vmovss	%xmm0, (%r10,%rcx,4)
	vmovss	140(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 4(%r10,%rcx,4)
	vmovss	268(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 8(%r10,%rcx,4)
	vmovss	396(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 12(%r10,%rcx,4)
	vmovss	524(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 16(%r10,%rcx,4)
	vmovss	652(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 20(%r10,%rcx,4)
	vmovss	780(%r11,%rax,4), %xmm0
	vmovss	%xmm0, 24(%r10,%rcx,4)
	vmovss	908(%r11,%rax,4), %xmm0
	addq	$4, %rax
	vmovss	%xmm0, 28(%r10,%rcx,4)
	cmpq	%rax, %rdi
	jne	.LBB0_79
	testb	$3, 576(%rsp)
	movq	496(%rsp), %rsi
	movq	984(%rsp), %rdi
	je	.LBB0_6
.LBB0_4:
	movq	656(%rsp), %rcx
	addq	%rax, %r13
	leaq	(%rcx,%rax,4), %rax
	xorl	%ecx, %ecx
	.p2align	4
.LBB0_5:
	vmovss	-896(%rax,%rcx,4), %xmm0
	movq	%r13, %rdx
	sarq	$63, %rdx
	andq	%r9, %rdx
	addq	%r13, %rdx
	incq	%r13
	imulq	%r8, %rdx
	vmovss	%xmm0, (%r10,%rdx,4)
	vmovss	-768(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 4(%r10,%rdx,4)
	vmovss	-640(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 8(%r10,%rdx,4)
	vmovss	-512(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 12(%r10,%rdx,4)
	vmovss	-384(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 16(%r10,%rdx,4)
	vmovss	-256(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 20(%r10,%rdx,4)
	vmovss	-128(%rax,%rcx,4), %xmm0
	vmovss	%xmm0, 24(%r10,%rdx,4)
	vmovss	(%rax,%rcx,4), %xmm0
	incq	%rcx
	vmovss	%xmm0, 28(%r10,%rdx,4)
	cmpq	%rcx, %rsi
	jne	.LBB0_5
	jmp	.LBB0_6
.LBB0_59:
	xorl	%r8d, %r8d
	jmp	.LBB0_60
.LBB0_61:
	movq	%rcx, %r8
	jmp	.LBB0_62
.LBB0_63:
	xorl	%eax, %eax
	jmp	.LBB0_64
.LBB0_65:
	movq	%rsi, %rax
	jmp	.LBB0_66
.LBB0_67:
	movq	632(%rsp), %rax
	jmp	.LBB0_49
.LBB0_48:
	movabsq	$.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209, %rax
.LBB0_49:
	movq	480(%rsp), %rcx
.LBB0_50:
	movq	%rax, (%rcx)
	movl	$1, %eax
.LBB0_8:
	addq	$920, %rsp
	.cfi_def_cfa_offset 56
	popq	%rbx
	.cfi_def_cfa_offset 48
	popq	%r12
	.cfi_def_cfa_offset 40
	popq	%r13
	.cfi_def_cfa_offset 32
	popq	%r14
	.cfi_def_cfa_offset 24
	popq	%r15
	.cfi_def_cfa_offset 16
	popq	%rbp
	.cfi_def_cfa_offset 8
	retq
.LBB0_2:
	.cfi_def_cfa_offset 976
	movabsq	$.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b, %rax
	jmp	.LBB0_49
.Lfunc_end0:
	.size	_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, .Lfunc_end0-_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.cfi_endproc

	.globl	_ZN7cpython8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.p2align	4
	.type	_ZN7cpython8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE,@function
_ZN7cpython8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE:
	.cfi_startproc
	pushq	%rbp
	.cfi_def_cfa_offset 16
	pushq	%r15
	.cfi_def_cfa_offset 24
	pushq	%r14
	.cfi_def_cfa_offset 32
	pushq	%r13
	.cfi_def_cfa_offset 40
	pushq	%r12
	.cfi_def_cfa_offset 48
	pushq	%rbx
	.cfi_def_cfa_offset 56
	subq	$1000, %rsp
	.cfi_def_cfa_offset 1056
	.cfi_offset %rbx, -56
	.cfi_offset %r12, -48
	.cfi_offset %r13, -40
	.cfi_offset %r14, -32
	.cfi_offset %r15, -24
	.cfi_offset %rbp, -16
	movq	%rsi, %rdi
	subq	$8, %rsp
	.cfi_adjust_cfa_offset 8
	leaq	336(%rsp), %r10
	xorl	%ebx, %ebx
	leaq	344(%rsp), %r11
	leaq	352(%rsp), %r14
	leaq	360(%rsp), %r15
	leaq	368(%rsp), %r12
	leaq	376(%rsp), %r13
	leaq	384(%rsp), %rbp
	movabsq	$".const.compiled.<locals>.run_9", %rsi
	leaq	400(%rsp), %r8
	leaq	392(%rsp), %r9
	movl	$9, %edx
	movl	$9, %ecx
	xorl	%eax, %eax
	pushq	%r10
	.cfi_adjust_cfa_offset 8
	pushq	%r11
	.cfi_adjust_cfa_offset 8
	pushq	%r14
	.cfi_adjust_cfa_offset 8
	pushq	%r15
	.cfi_adjust_cfa_offset 8
	pushq	%r12
	.cfi_adjust_cfa_offset 8
	pushq	%r13
	.cfi_adjust_cfa_offset 8
	pushq	%rbp
	.cfi_adjust_cfa_offset 8
	movabsq	$PyArg_UnpackTuple, %r10
	callq	*%r10
	addq	$64, %rsp
	.cfi_adjust_cfa_offset -64
	vxorps	%xmm0, %xmm0, %xmm0
	vxorps	%xmm1, %xmm1, %xmm1
	vmovups	%ymm1, 688(%rsp)
	vmovups	%ymm1, 624(%rsp)
	vmovups	%ymm1, 560(%rsp)
	vmovups	%zmm0, 480(%rsp)
	movq	$0, 544(%rsp)
	vmovups	%zmm0, 400(%rsp)
	movq	$0, 464(%rsp)
	vmovups	%ymm1, 712(%rsp)
	vmovups	%ymm1, 648(%rsp)
	vmovups	%ymm1, 584(%rsp)
	vmovups	%zmm0, 928(%rsp)
	movq	$0, 992(%rsp)
	movq	$0, 320(%rsp)
	movq	$0, 56(%rsp)
	testl	%eax, %eax
	je	.LBB1_22
	movabsq	$_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, %rax
	cmpq	$0, (%rax)
	je	.LBB1_26
	movq	392(%rsp), %rdi
	movabsq	$NRT_adapt_ndarray_from_python, %r13
	leaq	832(%rsp), %rsi
	vmovups	%zmm0, 832(%rsp)
	movq	$0, 896(%rsp)
	vzeroupper
	callq	*%r13
	cmpq	$4, 856(%rsp)
	setne	%cl
	testl	%eax, %eax
	setne	%bl
	orb	%cl, %bl
	cmpb	$1, %bl
	je	.LBB1_28
	testb	%bl, %bl
	jne	.LBB1_29
.LBB1_4:
	movq	880(%rsp), %rax
	movq	888(%rsp), %rcx
	movq	384(%rsp), %rdi
	movq	832(%rsp), %r12
	movq	840(%rsp), %r15
	movq	864(%rsp), %r14
	movq	872(%rsp), %rbp
	leaq	752(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%zmm0, 752(%rsp)
	movq	$0, 816(%rsp)
	movq	%rax, 8(%rsp)
	movq	896(%rsp), %rax
	movq	%rcx, (%rsp)
	movq	%rax, 312(%rsp)
	vzeroupper
	callq	*%r13
	cmpq	$4, 776(%rsp)
	setne	%cl
	testl	%eax, %eax
	setne	%bl
	orb	%cl, %bl
	jne	.LBB1_30
	testb	%bl, %bl
	jne	.LBB1_44
.LBB1_6:
	movq	760(%rsp), %rax
	movq	784(%rsp), %rdx
	movq	792(%rsp), %rcx
	movq	376(%rsp), %rdi
	movq	%rbp, 304(%rsp)
	movq	752(%rsp), %rbp
	leaq	480(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%zmm0, 480(%rsp)
	movq	$0, 544(%rsp)
	movq	%rax, 296(%rsp)
	movq	%rdx, 288(%rsp)
	movq	%rcx, 280(%rsp)
	movq	800(%rsp), %rdx
	movq	808(%rsp), %rcx
	movq	816(%rsp), %rax
	movq	%rdx, 272(%rsp)
	movq	%rcx, 264(%rsp)
	movq	%rax, 256(%rsp)
	vzeroupper
	callq	*%r13
	cmpq	$4, 504(%rsp)
	setne	%cl
	testl	%eax, %eax
	setne	%bl
	orb	%cl, %bl
	jne	.LBB1_31
	testb	%bl, %bl
	jne	.LBB1_43
.LBB1_8:
	movq	496(%rsp), %rcx
	movq	488(%rsp), %rax
	movq	512(%rsp), %rdx
	movq	368(%rsp), %rdi
	movq	%r14, 248(%rsp)
	movq	480(%rsp), %r14
	leaq	400(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%zmm0, 400(%rsp)
	movq	$0, 464(%rsp)
	movq	%rcx, 232(%rsp)
	movq	520(%rsp), %rcx
	movq	%rax, 240(%rsp)
	movq	%rdx, 224(%rsp)
	movq	528(%rsp), %rdx
	movq	544(%rsp), %rax
	movq	%rcx, 216(%rsp)
	movq	536(%rsp), %rcx
	movq	%rdx, 208(%rsp)
	movq	%rax, 192(%rsp)
	movq	%rcx, 200(%rsp)
	vzeroupper
	callq	*%r13
	cmpq	$4, 424(%rsp)
	setne	%cl
	testl	%eax, %eax
	setne	%bl
	orb	%cl, %bl
	jne	.LBB1_32
	testb	%bl, %bl
	jne	.LBB1_42
.LBB1_10:
	movq	408(%rsp), %rdx
	movq	416(%rsp), %rcx
	movq	400(%rsp), %rax
	movq	360(%rsp), %rdi
	leaq	688(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%ymm0, 688(%rsp)
	vmovups	%ymm0, 712(%rsp)
	movq	%rdx, 184(%rsp)
	movq	%rcx, 176(%rsp)
	movq	432(%rsp), %rdx
	movq	440(%rsp), %rcx
	movq	%rax, 16(%rsp)
	movq	464(%rsp), %rax
	movq	%rdx, 168(%rsp)
	movq	%rcx, 160(%rsp)
	movq	448(%rsp), %rdx
	movq	456(%rsp), %rcx
	movq	%rax, 136(%rsp)
	movq	%rdx, 152(%rsp)
	movq	%rcx, 144(%rsp)
	vzeroupper
	callq	*%r13
	testl	%eax, %eax
	jne	.LBB1_33
	cmpq	$4, 712(%rsp)
	jne	.LBB1_33
	movq	688(%rsp), %rax
	movq	720(%rsp), %rcx
	movq	352(%rsp), %rdi
	leaq	624(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%ymm0, 624(%rsp)
	vmovups	%ymm0, 648(%rsp)
	movq	%rax, 48(%rsp)
	movq	728(%rsp), %rax
	movq	%rcx, 128(%rsp)
	movq	%rax, 120(%rsp)
	vzeroupper
	callq	*%r13
	testl	%eax, %eax
	jne	.LBB1_34
	cmpq	$4, 648(%rsp)
	jne	.LBB1_34
	movq	624(%rsp), %rax
	movq	656(%rsp), %rcx
	movq	344(%rsp), %rdi
	leaq	560(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%ymm0, 560(%rsp)
	vmovups	%ymm0, 584(%rsp)
	movq	%rax, 40(%rsp)
	movq	664(%rsp), %rax
	movq	%rcx, 112(%rsp)
	movq	%rax, 104(%rsp)
	vzeroupper
	callq	*%r13
	testl	%eax, %eax
	jne	.LBB1_35
	cmpq	$4, 584(%rsp)
	jne	.LBB1_35
	movq	560(%rsp), %rax
	movq	600(%rsp), %rcx
	movq	336(%rsp), %rdi
	movq	592(%rsp), %rbx
	movq	%r15, 96(%rsp)
	movq	%r14, 32(%rsp)
	movq	%rax, 24(%rsp)
	movabsq	$PyNumber_Long, %rax
	movq	%rcx, 88(%rsp)
	callq	*%rax
	testq	%rax, %rax
	je	.LBB1_36
	movq	%rax, %r14
	movabsq	$PyLong_AsLongLong, %rax
	movq	%r14, %rdi
	callq	*%rax
	movq	%rax, %r15
	movabsq	$Py_DecRef, %rax
	movq	%r14, %rdi
	callq	*%rax
	movabsq	$PyErr_Occurred, %rax
	callq	*%rax
	testq	%rax, %rax
	jne	.LBB1_38
.LBB1_18:
	movq	328(%rsp), %rdi
	leaq	928(%rsp), %rsi
	vxorps	%xmm0, %xmm0, %xmm0
	vmovups	%zmm0, 928(%rsp)
	movq	$0, 992(%rsp)
	vzeroupper
	callq	*%r13
	testl	%eax, %eax
	jne	.LBB1_37
	cmpq	$4, 952(%rsp)
	jne	.LBB1_37
	vmovaps	960(%rsp), %xmm0
	movq	928(%rsp), %r14
	movq	%rbx, %r13
	movq	%r12, %rbx
	movq	976(%rsp), %r12
	movabsq	$PyEval_SaveThread, %rax
	movq	%rbp, 64(%rsp)
	movq	%r14, 72(%rsp)
	vmovaps	%xmm0, 912(%rsp)
	callq	*%rax
	movq	%rax, 80(%rsp)
	subq	$512, %rsp
	.cfi_adjust_cfa_offset 512
	vmovaps	1424(%rsp), %xmm0
	movq	%r12, 480(%rsp)
	leaq	832(%rsp), %rdi
	leaq	568(%rsp), %rsi
	movl	$4, %r9d
	vmovups	%xmm0, 464(%rsp)
	movq	%r15, 424(%rsp)
	movq	%r13, 400(%rsp)
	movq	%r14, 432(%rsp)
	movq	%rbp, 40(%rsp)
	movq	$4, 208(%rsp)
	movq	$4, 136(%rsp)
	movq	$4, 64(%rsp)
	movq	%rbx, %rbp
	movq	624(%rsp), %rcx
	movq	616(%rsp), %rdx
	movq	600(%rsp), %rax
	movq	536(%rsp), %r15
	movq	552(%rsp), %r13
	movq	560(%rsp), %r14
	movq	544(%rsp), %r12
	movq	%rcx, 344(%rsp)
	movq	640(%rsp), %rcx
	movq	%rdx, 352(%rsp)
	movq	632(%rsp), %rdx
	movq	%rax, 408(%rsp)
	movabsq	$_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, %rax
	movq	%r15, 368(%rsp)
	movq	%r13, 312(%rsp)
	movq	%r14, 256(%rsp)
	movq	%r12, 112(%rsp)
	movq	%rcx, 288(%rsp)
	movq	656(%rsp), %rcx
	movq	%rdx, 296(%rsp)
	movq	648(%rsp), %rdx
	movq	%rcx, 240(%rsp)
	movq	672(%rsp), %rcx
	movq	%rdx, 248(%rsp)
	movq	664(%rsp), %rdx
	movq	%rcx, 224(%rsp)
	movq	688(%rsp), %rcx
	movq	%rdx, 232(%rsp)
	movq	680(%rsp), %rdx
	movq	%rcx, 200(%rsp)
	movq	704(%rsp), %rcx
	movq	%rdx, 216(%rsp)
	movq	696(%rsp), %rdx
	movq	%rcx, 176(%rsp)
	movq	720(%rsp), %rcx
	movq	%rdx, 192(%rsp)
	movq	712(%rsp), %rdx
	movq	%rcx, 160(%rsp)
	movq	736(%rsp), %rcx
	movq	%rdx, 168(%rsp)
	movq	728(%rsp), %rdx
	movq	%rcx, 144(%rsp)
	movq	752(%rsp), %rcx
	movq	%rdx, 152(%rsp)
	movq	744(%rsp), %rdx
	movq	%rcx, 120(%rsp)
	movq	776(%rsp), %rcx
	movq	%rdx, 128(%rsp)
	movq	768(%rsp), %rdx
	movq	%rcx, 96(%rsp)
	movq	792(%rsp), %rcx
	movq	%rdx, 104(%rsp)
	movq	784(%rsp), %rdx
	movq	%rcx, 80(%rsp)
	movq	808(%rsp), %rcx
	movq	%rdx, 88(%rsp)
	movq	800(%rsp), %rdx
	movq	%rcx, 48(%rsp)
	movq	512(%rsp), %rcx
	movq	%rdx, 72(%rsp)
	movq	824(%rsp), %rdx
	movq	%rcx, 24(%rsp)
	movq	520(%rsp), %rcx
	movq	%rdx, 32(%rsp)
	movq	528(%rsp), %rdx
	movq	%rcx, 16(%rsp)
	movq	760(%rsp), %rcx
	movq	%rdx, 184(%rsp)
	movq	816(%rsp), %rdx
	movq	%rcx, (%rsp)
	movq	608(%rsp), %rcx
	movq	%rdx, 8(%rsp)
	movq	%rbx, %rdx
	callq	*%rax
	addq	$512, %rsp
	.cfi_adjust_cfa_offset -512
	movq	56(%rsp), %rcx
	movq	80(%rsp), %rdi
	movl	%eax, 8(%rsp)
	movabsq	$PyEval_RestoreThread, %rax
	movq	%rcx, (%rsp)
	callq	*%rax
	movabsq	$NRT_decref, %rbx
	movq	%rbp, %rdi
	callq	*%rbx
	movq	64(%rsp), %rdi
	callq	*%rbx
	movq	%r12, %rdi
	callq	*%rbx
	movq	16(%rsp), %rdi
	callq	*%rbx
	movq	%r14, %rdi
	callq	*%rbx
	movq	%r13, %rdi
	callq	*%rbx
	movq	%r15, %rdi
	callq	*%rbx
	movq	72(%rsp), %rdi
	callq	*%rbx
	cmpl	$0, 8(%rsp)
	jne	.LBB1_23
	movabsq	$_Py_NoneStruct, %rbx
	movabsq	$Py_IncRef, %rax
	movq	%rbx, %rdi
	callq	*%rax
.LBB1_22:
	movq	%rbx, %rax
	addq	$1000, %rsp
	.cfi_def_cfa_offset 56
	popq	%rbx
	.cfi_def_cfa_offset 48
	popq	%r12
	.cfi_def_cfa_offset 40
	popq	%r13
	.cfi_def_cfa_offset 32
	popq	%r14
	.cfi_def_cfa_offset 24
	popq	%r15
	.cfi_def_cfa_offset 16
	popq	%rbp
	.cfi_def_cfa_offset 8
	vzeroupper
	retq
.LBB1_23:
	.cfi_def_cfa_offset 1056
	movabsq	$PyErr_Clear, %rax
	callq	*%rax
	movq	(%rsp), %r14
	movl	8(%r14), %esi
	movq	(%r14), %rdi
	cmpl	$0, 32(%r14)
	jle	.LBB1_46
	movslq	%esi, %rsi
	movabsq	$PyBytes_FromStringAndSize, %rax
	callq	*%rax
	movq	16(%r14), %rdi
	movq	%rax, %rbx
	callq	*24(%r14)
	testq	%rax, %rax
	je	.LBB1_50
	movabsq	$numba_runtime_build_excinfo_struct, %rcx
	movq	%rbx, %rdi
	movq	%rax, %rsi
	callq	*%rcx
	movabsq	$NRT_Free, %r15
	movq	%r14, %rdi
	movq	%rax, %rbx
	callq	*%r15
	jmp	.LBB1_47
.LBB1_26:
	movabsq	$PyExc_RuntimeError, %rdi
	movabsq	$".const.missing Environment: _ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE", %rsi
.LBB1_27:
	movabsq	$PyErr_SetString, %rax
	vzeroupper
	callq	*%rax
	xorl	%ebx, %ebx
	jmp	.LBB1_22
.LBB1_28:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	testb	%bl, %bl
	je	.LBB1_4
	jmp	.LBB1_29
.LBB1_30:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	testb	%bl, %bl
	je	.LBB1_6
	jmp	.LBB1_44
.LBB1_31:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	testb	%bl, %bl
	je	.LBB1_8
	jmp	.LBB1_43
.LBB1_32:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	testb	%bl, %bl
	je	.LBB1_10
	jmp	.LBB1_42
.LBB1_33:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	jmp	.LBB1_41
.LBB1_34:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	jmp	.LBB1_40
.LBB1_35:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	jmp	.LBB1_39
.LBB1_36:
	xorl	%r15d, %r15d
	movabsq	$PyErr_Occurred, %rax
	callq	*%rax
	testq	%rax, %rax
	je	.LBB1_18
	jmp	.LBB1_38
.LBB1_37:
	movabsq	$PyExc_TypeError, %rdi
	movabsq	$".const.can't unbox array from PyObject into native value.  The object maybe of a different type", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
.LBB1_38:
	movq	24(%rsp), %rdi
	movabsq	$NRT_decref, %rax
	callq	*%rax
	movq	32(%rsp), %r14
.LBB1_39:
	movq	40(%rsp), %rdi
	movabsq	$NRT_decref, %rax
	callq	*%rax
.LBB1_40:
	movq	48(%rsp), %rdi
	movabsq	$NRT_decref, %rax
	callq	*%rax
.LBB1_41:
	movq	16(%rsp), %rdi
	movabsq	$NRT_decref, %rax
	callq	*%rax
.LBB1_42:
	movabsq	$NRT_decref, %rax
	movq	%r14, %rdi
	callq	*%rax
.LBB1_43:
	movabsq	$NRT_decref, %rax
	movq	%rbp, %rdi
	callq	*%rax
.LBB1_44:
	movabsq	$NRT_decref, %rax
	movq	%r12, %rdi
.LBB1_45:
	callq	*%rax
	xorl	%ebx, %ebx
	jmp	.LBB1_22
.LBB1_46:
	movq	16(%r14), %rdx
	movabsq	$numba_unpickle, %rax
	callq	*%rax
	movq	%rax, %rbx
.LBB1_47:
	testq	%rbx, %rbx
	je	.LBB1_29
	movabsq	$numba_do_raise, %rax
	movq	%rbx, %rdi
	jmp	.LBB1_45
.LBB1_29:
	xorl	%ebx, %ebx
	jmp	.LBB1_22
.LBB1_50:
	movabsq	$PyExc_RuntimeError, %rdi
	movabsq	$".const.Error creating Python tuple from runtime exception arguments", %rsi
	jmp	.LBB1_27
.Lfunc_end1:
	.size	_ZN7cpython8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, .Lfunc_end1-_ZN7cpython8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.cfi_endproc

	.globl	cfunc._ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.p2align	4
	.type	cfunc._ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE,@function
cfunc._ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE:
	.cfi_startproc
	pushq	%r15
	.cfi_def_cfa_offset 16
	pushq	%r14
	.cfi_def_cfa_offset 24
	pushq	%rbx
	.cfi_def_cfa_offset 32
	subq	$528, %rsp
	.cfi_def_cfa_offset 560
	.cfi_offset %rbx, -32
	.cfi_offset %r14, -24
	.cfi_offset %r15, -16
	vmovaps	560(%rsp), %xmm0
	vmovups	584(%rsp), %xmm1
	vmovups	608(%rsp), %ymm2
	vmovaps	640(%rsp), %xmm3
	vmovups	656(%rsp), %zmm4
	vmovups	728(%rsp), %zmm5
	vmovups	792(%rsp), %xmm6
	vmovaps	832(%rsp), %xmm7
	vmovups	888(%rsp), %xmm8
	vmovaps	944(%rsp), %xmm9
	vmovups	968(%rsp), %xmm10
	vmovaps	1008(%rsp), %xmm11
	movq	%rcx, %rax
	movq	%rsi, %rcx
	movq	%rdi, %rdx
	movq	1024(%rsp), %rbx
	movq	576(%rsp), %rsi
	movq	720(%rsp), %rdi
	movq	856(%rsp), %r10
	movq	912(%rsp), %r11
	movq	$0, 520(%rsp)
	movq	$0, 512(%rsp)
	movq	%rbx, 480(%rsp)
	vmovups	%xmm11, 464(%rsp)
	vmovups	%xmm10, 424(%rsp)
	vmovups	%xmm9, 400(%rsp)
	movq	%r11, 368(%rsp)
	vmovups	%xmm8, 344(%rsp)
	movq	%r10, 312(%rsp)
	vmovups	%xmm7, 288(%rsp)
	vmovups	%xmm6, 248(%rsp)
	vmovups	%zmm5, 184(%rsp)
	movq	%rdi, 176(%rsp)
	vmovups	%zmm4, 112(%rsp)
	vmovups	%xmm3, 96(%rsp)
	vmovups	%ymm2, 64(%rsp)
	vmovups	%xmm1, 40(%rsp)
	movq	%rsi, 32(%rsp)
	vmovups	%xmm0, 16(%rsp)
	movq	%r8, (%rsp)
	movabsq	$_ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, %r8
	leaq	520(%rsp), %rdi
	leaq	512(%rsp), %rsi
	movq	%r9, 8(%rsp)
	movq	%rax, %r9
	vzeroupper
	callq	*%r8
	movl	%eax, %ecx
	movq	512(%rsp), %rbx
	movq	520(%rsp), %rax
	movl	$0, 508(%rsp)
	testl	%ecx, %ecx
	jne	.LBB2_1
.LBB2_7:
	addq	$528, %rsp
	.cfi_def_cfa_offset 32
	popq	%rbx
	.cfi_def_cfa_offset 24
	popq	%r14
	.cfi_def_cfa_offset 16
	popq	%r15
	.cfi_def_cfa_offset 8
	retq
.LBB2_1:
	.cfi_def_cfa_offset 560
	movabsq	$numba_gil_ensure, %r14
	leaq	508(%rsp), %rdi
	movq	%rax, %r15
	callq	*%r14
	movabsq	$PyErr_Clear, %rax
	callq	*%rax
	movl	8(%rbx), %esi
	movq	(%rbx), %rdi
	cmpl	$0, 32(%rbx)
	jle	.LBB2_4
	movslq	%esi, %rsi
	movabsq	$PyBytes_FromStringAndSize, %rax
	callq	*%rax
	movq	16(%rbx), %rdi
	movq	%rax, %r14
	callq	*24(%rbx)
	testq	%rax, %rax
	je	.LBB2_3
	movabsq	$numba_runtime_build_excinfo_struct, %rcx
	movq	%r14, %rdi
	movq	%rax, %rsi
	callq	*%rcx
	movq	%rax, %r14
	movabsq	$NRT_Free, %rax
	movq	%rbx, %rdi
	callq	*%rax
	jmp	.LBB2_5
.LBB2_4:
	movq	16(%rbx), %rdx
	movabsq	$numba_unpickle, %rax
	callq	*%rax
	movq	%rax, %r14
.LBB2_5:
	testq	%r14, %r14
	je	.LBB2_6
	movabsq	$numba_do_raise, %rax
	movq	%r14, %rdi
	callq	*%rax
.LBB2_6:
	movabsq	$".const.<numba.core.cpu.CPUContext>", %rdi
	movabsq	$PyUnicode_FromString, %rax
	callq	*%rax
	movabsq	$PyErr_WriteUnraisable, %r14
	movq	%rax, %rbx
	movq	%rbx, %rdi
	callq	*%r14
	movabsq	$Py_DecRef, %rax
	movq	%rbx, %rdi
	callq	*%rax
	movabsq	$numba_gil_release, %rax
	leaq	508(%rsp), %rdi
	callq	*%rax
	movq	%r15, %rax
	jmp	.LBB2_7
.LBB2_3:
	movabsq	$PyExc_RuntimeError, %rdi
	movabsq	$".const.Error creating Python tuple from runtime exception arguments.1", %rsi
	movabsq	$PyErr_SetString, %rax
	callq	*%rax
	xorl	%eax, %eax
	jmp	.LBB2_7
.Lfunc_end2:
	.size	cfunc._ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE, .Lfunc_end2-cfunc._ZN8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE
	.cfi_endproc

	.section	.rodata,"a",@progbits
	.p2align	6, 0x0
.LCPI3_0:
	.quad	8
	.quad	9
	.quad	10
	.quad	11
	.quad	12
	.quad	13
	.quad	14
	.quad	15
.LCPI3_1:
	.quad	0
	.quad	1
	.quad	2
	.quad	3
	.quad	4
	.quad	5
	.quad	6
	.quad	7
	.section	.rodata.cst8,"aM",@progbits,8
	.p2align	3, 0x0
.LCPI3_2:
	.quad	16
.LCPI3_4:
	.quad	4
	.section	.rodata.cst32,"aM",@progbits,32
	.p2align	5, 0x0
.LCPI3_3:
	.quad	0
	.quad	1
	.quad	2
	.quad	3
	.section	.rodata.cst4,"aM",@progbits,4
	.p2align	2, 0x0
.LCPI3_5:
	.long	0x1e3ce508
	.section	.ltext,"axl",@progbits
	.weak	_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE
	.p2align	4
	.type	_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE,@function
_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE:
	.cfi_startproc
	pushq	%rbp
	.cfi_def_cfa_offset 16
	pushq	%r15
	.cfi_def_cfa_offset 24
	pushq	%r14
	.cfi_def_cfa_offset 32
	pushq	%r13
	.cfi_def_cfa_offset 40
	pushq	%r12
	.cfi_def_cfa_offset 48
	pushq	%rbx
	.cfi_def_cfa_offset 56
	subq	$232, %rsp
	.cfi_def_cfa_offset 288
	.cfi_offset %rbx, -56
	.cfi_offset %r12, -48
	.cfi_offset %r13, -40
	.cfi_offset %r14, -32
	.cfi_offset %r15, -24
	.cfi_offset %rbp, -16
	movq	616(%rsp), %r14
	movq	544(%rsp), %r13
	movq	472(%rsp), %r12
	movq	400(%rsp), %rbp
	movq	328(%rsp), %r15
	movabsq	$NRT_incref, %rbx
	movq	%rdi, 24(%rsp)
	movq	%rdx, %rdi
	movq	%rsi, (%rsp)
	movq	%rdx, 56(%rsp)
	callq	*%rbx
	movq	%r15, %rdi
	callq	*%rbx
	movq	%rbp, %rdi
	callq	*%rbx
	movq	%r12, %rdi
	callq	*%rbx
	movq	%r13, %rdi
	callq	*%rbx
	movq	%r14, %rdi
	callq	*%rbx
	movq	688(%rsp), %rdi
	movq	440(%rsp), %r15
	callq	*%rbx
	testq	%r15, %r15
	js	.LBB3_179
	movabsq	$288230376151711736, %rax
	leaq	7(%rax), %rcx
	movabsq	$.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57.14, %rax
	cmpq	%rcx, %r15
	ja	.LBB3_181
	movq	%r15, %rcx
	shlq	$5, %rcx
	movabsq	$-2305843009213693952, %rdx
	addq	%rcx, %rdx
	shrq	$62, %rdx
	cmpl	$3, %edx
	jb	.LBB3_181
	movq	%r15, %rdi
	shlq	$7, %rdi
	movabsq	$NRT_MemInfo_alloc_aligned, %rax
	movl	$32, %esi
	movq	%rdi, 40(%rsp)
	callq	*%rax
	testq	%rax, %rax
	je	.LBB3_180
	movq	296(%rsp), %rsi
	movq	24(%rax), %r9
	movq	592(%rsp), %r14
	movq	576(%rsp), %rdx
	movq	304(%rsp), %rbx
	movq	288(%rsp), %rcx
	movq	%rax, 48(%rsp)
	leaq	-1(%rsi), %r10
	movq	%r9, (%rsp)
	movq	%r10, 8(%rsp)
	testq	%r15, %r15
	je	.LBB3_30
	movq	%r14, %r8
	shlq	$5, %r8
	leaq	(,%r14,4), %rax
	imulq	$44, %r14, %r13
	leaq	(,%r15,4), %rbp
	movq	%r14, %r12
	shlq	$4, %r12
	xorl	%r11d, %r11d
	vxorps	%xmm5, %xmm5, %xmm5
	movq	%r8, 208(%rsp)
	imulq	$52, %r14, %r8
	movq	%r12, 224(%rsp)
	leaq	(%rax,%rax,2), %rdi
	movq	%r13, 200(%rsp)
	imulq	$56, %r14, %r13
	movq	%r8, 192(%rsp)
	imulq	$60, %r14, %r8
	movq	%rdi, 16(%rsp)
	leaq	(%r14,%r14,8), %rdi
	leaq	(%rdi,%rdi,2), %rdi
	movq	%r13, 184(%rsp)
	movabsq	$1152921504606846912, %r13
	movq	%r8, 176(%rsp)
	movq	%rsi, %r8
	sarq	$63, %r8
	andq	%rsi, %r8
	addq	%r14, %rdi
	movq	%r8, 160(%rsp)
	movq	368(%rsp), %r8
	movq	%rdi, 216(%rsp)
	movq	%r14, %rdi
	shlq	$6, %rdi
	testq	%rsi, %rsi
	movq	%rdi, 168(%rsp)
	cmovgq	%r11, %r8
	andq	%rbp, %r13
	movabsq	$.LCPI3_4, %rbp
	vpbroadcastq	(%rbp), %ymm1
	movabsq	$.LCPI3_1, %rbp
	movq	%r8, 152(%rsp)
	movabsq	$.LCPI3_3, %r8
	vmovdqa64	(%rbp), %zmm3
	leaq	(%rax,%rax,4), %rbp
	leaq	(%rax,%rax,8), %rax
	vmovdqa	(%r8), %ymm0
	movabsq	$.LCPI3_0, %r8
	vmovdqa64	(%r8), %zmm2
	movabsq	$.LCPI3_2, %r8
	movq	%rax, 136(%rsp)
	leaq	(,%r14,8), %rax
	vpbroadcastq	(%r8), %zmm4
	movq	%rbp, 144(%rsp)
	movq	360(%rsp), %rbp
	leaq	(%rax,%rax,2), %rsi
	leaq	(%rax,%rax,4), %r8
	leaq	(%rax,%rax,8), %rax
	movq	%rax, 112(%rsp)
	leaq	(%r12,%r12,2), %rax
	movq	%rsi, 128(%rsp)
	movq	376(%rsp), %rsi
	movq	%r8, 120(%rsp)
	movabsq	$288230376151711736, %r8
	movb	$1, %r12b
	movq	%rax, 96(%rsp)
	leaq	(%rdi,%r14,4), %rax
	leaq	512(%r9), %r14
	movq	%rax, 88(%rsp)
	leaq	(%rbp,%r15,4), %rax
	shlq	$2, %rsi
	movq	%rax, 64(%rsp)
	movq	40(%rsp), %rax
	movq	%rsi, 104(%rsp)
	leaq	-8(%r8), %rsi
	addq	$4, %r8
	andq	%r15, %rsi
	andq	%r15, %r8
	movq	%rsi, 32(%rsp)
	leaq	28(%rbp), %rsi
	movq	%rdx, %rbp
	movq	%rsi, 80(%rsp)
	addq	%r9, %rax
	movq	%rax, 72(%rsp)
	movq	%r9, %rax
	jmp	.LBB3_7
	.p2align	4
.LBB3_6:
	incq	%r11
	vucomiss	%xmm5, %xmm6
	movq	304(%rsp), %rbx
	movq	8(%rsp), %r10
	movq	%rdx, %rbp
	setnp	%sil
	sete	%dil
	addq	$4, %rax
	addq	$4, %r14
	andb	%sil, %dil
	andb	%dil, %r12b
	cmpq	$32, %r11
	je	.LBB3_32
.LBB3_7:
	movq	152(%rsp), %rdx
	cmpq	%r10, %r11
	movq	%r10, %rsi
	movq	592(%rsp), %r10
	leaq	(%rbp,%r11,4), %r9
	cmovlq	%r11, %rsi
	leaq	(%rdx,%rsi), %rdi
	addq	160(%rsp), %rsi
	imulq	104(%rsp), %rdi
	movq	%rbp, %rdx
	imulq	%rbx, %rsi
	vmovss	(%rcx,%rsi,4), %xmm7
	vmovss	8(%rcx,%rsi,4), %xmm6
	vmovss	%xmm7, (%rbp,%r11,4)
	vmovss	4(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r9,%r10,4)
	vmovss	8(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r9,%r10,8)
	movq	16(%rsp), %r10
	vmovss	12(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	224(%rsp), %r10
	vmovss	16(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	144(%rsp), %r10
	vmovss	20(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	128(%rsp), %r10
	vmovss	24(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	216(%rsp), %r10
	vmovss	28(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	208(%rsp), %r10
	vmovss	32(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	136(%rsp), %r10
	vmovss	36(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	120(%rsp), %r10
	vmovss	40(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	200(%rsp), %r10
	vmovss	44(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	96(%rsp), %r10
	vmovss	48(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	192(%rsp), %r10
	vmovss	52(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	184(%rsp), %r10
	vmovss	56(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	176(%rsp), %r10
	vmovss	60(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	168(%rsp), %r10
	vmovss	64(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	movq	88(%rsp), %r10
	vmovss	68(%rcx,%rsi,4), %xmm7
	vmovss	%xmm7, (%r10,%r9)
	vmovd	72(%rcx,%rsi,4), %xmm7
	movq	112(%rsp), %rsi
	vmovd	%xmm7, (%rsi,%r9)
	movq	360(%rsp), %r9
	addq	%rdi, %r9
	cmpq	$4, %r15
	jae	.LBB3_15
.LBB3_8:
	xorl	%r10d, %r10d
.LBB3_9:
	movl	%r15d, %ebp
	subl	%r10d, %ebp
	movq	%r10, %rbx
	andl	$7, %ebp
	je	.LBB3_12
	movq	%r10, %rsi
	shlq	$7, %rsi
	shll	$7, %ebp
	xorl	%r15d, %r15d
	movq	%r10, %rbx
	addq	%rax, %rsi
	.p2align	4
.LBB3_11:
	vmovd	(%r9,%rbx,4), %xmm7
	incq	%rbx
	vmovd	%xmm7, (%rsi,%r15)
	subq	$-128, %r15
	cmpq	%r15, %rbp
	jne	.LBB3_11
.LBB3_12:
	movq	440(%rsp), %r15
	subq	%r15, %r10
	cmpq	$-8, %r10
	ja	.LBB3_6
	addq	80(%rsp), %rdi
	movq	%rbx, %rsi
	shlq	$7, %rsi
	addq	%r14, %rsi
	.p2align	4
.LBB3_14:
	vmovss	-28(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, -512(%rsi)
	vmovss	-24(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, -384(%rsi)
	vmovss	-20(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, -256(%rsi)
	vmovss	-16(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, -128(%rsi)
	vmovss	-12(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, (%rsi)
	vmovss	-8(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, 128(%rsi)
	vmovss	-4(%rdi,%rbx,4), %xmm7
	vmovss	%xmm7, 256(%rsi)
	vmovd	(%rdi,%rbx,4), %xmm7
	addq	$8, %rbx
	vmovd	%xmm7, 384(%rsi)
	addq	$1024, %rsi
	cmpq	%rbx, %r15
	jne	.LBB3_14
	jmp	.LBB3_6
	.p2align	4
.LBB3_15:
	movabsq	$144115188075855872, %rsi
	cmpq	%rsi, %r15
	jg	.LBB3_8
	movq	(%rsp), %rsi
	movq	40(%rsp), %r10
	leaq	(%rsi,%r11,4), %rbp
	leaq	-128(%r10,%rbp), %rsi
	movl	$0, %r10d
	cmpq	%rbp, %rsi
	jb	.LBB3_9
	cmpq	72(%rsp), %r9
	jae	.LBB3_21
	movq	64(%rsp), %rsi
	addq	%rdi, %rsi
	cmpq	%rsi, (%rsp)
	jb	.LBB3_8
.LBB3_21:
	cmpq	$16, %r15
	jae	.LBB3_23
	xorl	%ebx, %ebx
	jmp	.LBB3_27
.LBB3_23:
	xorl	%esi, %esi
	vmovdqa64	%zmm3, %zmm7
	vmovdqa64	%zmm2, %zmm8
	.p2align	4
.LBB3_24:
	vmovups	(%r9,%rsi), %ymm11
	vmovups	32(%r9,%rsi), %ymm12
	vpsllq	$7, %zmm7, %zmm10
	kxnorb	%k0, %k0, %k1
	vpsllq	$7, %zmm8, %zmm9
	vpaddq	%zmm4, %zmm8, %zmm8
	vpaddq	%zmm4, %zmm7, %zmm7
	addq	$64, %rsi
	vscatterqps	%ymm11, (%rbp,%zmm10) {%k1}
	kxnorb	%k0, %k0, %k1
	vscatterqps	%ymm12, (%rbp,%zmm9) {%k1}
	cmpq	%rsi, %r13
	jne	.LBB3_24
	cmpq	32(%rsp), %r15
	je	.LBB3_6
	movq	32(%rsp), %r10
	movq	%r10, %rbx
	testb	$12, %r15b
	je	.LBB3_9
.LBB3_27:
	vpbroadcastq	%rbx, %ymm7
	vpor	%ymm0, %ymm7, %ymm7
	.p2align	4
.LBB3_28:
	vmovups	(%r9,%rbx,4), %xmm8
	vpsllq	$7, %ymm7, %ymm9
	kxnorw	%k0, %k0, %k1
	addq	$4, %rbx
	vpaddq	%ymm1, %ymm7, %ymm7
	vscatterqps	%xmm8, (%rbp,%ymm9) {%k1}
	cmpq	%rbx, %r8
	jne	.LBB3_28
	movq	%r8, %r10
	cmpq	%r8, %r15
	je	.LBB3_6
	jmp	.LBB3_9
.LBB3_30:
	movq	%r10, %rdi
	sarq	$63, %rdi
	movq	%rsi, %rax
	sarq	$63, %rax
	vxorps	%xmm0, %xmm0, %xmm0
	leaq	(%r14,%r14,2), %r9
	movq	%r14, %r8
	shlq	$4, %r8
	movq	%rdx, %rbp
	andq	%r10, %rdi
	andq	%rsi, %rax
	leaq	(%r14,%r14,4), %r10
	leaq	(,%r14,4), %rsi
	addq	%rax, %rdi
	imulq	%rbx, %rdi
	vmovss	(%rcx,%rdi,4), %xmm1
	vcmpeqss	8(%rcx,%rdi,4), %xmm0, %k0
	vmovss	%xmm1, (%rdx)
	vmovss	4(%rcx,%rdi,4), %xmm1
	kmovd	%k0, %r12d
	vmovss	%xmm1, (%rdx,%r14,4)
	vmovss	8(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r14,8)
	vmovss	12(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9,4)
	vmovss	16(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r8)
	leaq	(%r14,%r14,8), %r8
	vmovss	20(%rcx,%rdi,4), %xmm1
	leaq	(%r8,%r8,2), %r11
	addq	%r14, %r11
	vmovss	%xmm1, (%rdx,%r10,4)
	vmovss	24(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9,8)
	shlq	$4, %r9
	vmovss	28(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r11)
	movq	%r14, %r11
	shlq	$5, %r11
	vmovss	32(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r11)
	vmovss	36(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r8,4)
	vmovss	40(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r10,8)
	imulq	$44, %r14, %r10
	vmovss	44(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r10)
	movq	8(%rsp), %r10
	vmovss	48(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	imulq	$52, %r14, %r9
	vmovss	52(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	imulq	$56, %r14, %r9
	vmovss	56(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	imulq	$60, %r14, %r9
	vmovss	60(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	movq	%r14, %r9
	shlq	$6, %r9
	vmovss	64(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	leaq	(%r9,%r14,4), %r9
	vmovss	68(%rcx,%rdi,4), %xmm1
	vmovss	%xmm1, (%rdx,%r9)
	vmovd	72(%rcx,%rdi,4), %xmm1
	movl	$1, %edi
	vmovd	%xmm1, (%rdx,%r8,8)
	.p2align	4
.LBB3_31:
	cmpq	%rdi, %r10
	movq	%rdi, %r8
	leaq	(%rbp,%rdi,4), %r9
	cmovlq	%r10, %r8
	addq	%rax, %r8
	imulq	%rbx, %r8
	vmovss	(%rcx,%r8,4), %xmm1
	vucomiss	8(%rcx,%r8,4), %xmm0
	vmovss	%xmm1, (%rbp,%rdi,4)
	leaq	1(%rdi), %rdi
	vmovss	4(%rcx,%r8,4), %xmm1
	setnp	%dl
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	8(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	12(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	16(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	20(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	24(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	28(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	32(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	36(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	40(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	44(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	48(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	52(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	56(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	60(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	64(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	leaq	(%r9,%rsi), %r9
	vmovss	68(%rcx,%r8,4), %xmm1
	vmovss	%xmm1, (%rsi,%r9)
	vmovd	72(%rcx,%r8,4), %xmm1
	leaq	(%r9,%rsi), %r8
	sete	%r9b
	andb	%dl, %r9b
	andb	%r9b, %r12b
	vmovd	%xmm1, (%rsi,%r8)
	cmpq	$32, %rdi
	jne	.LBB3_31
.LBB3_32:
	movq	56(%rsp), %rdi
	movabsq	$NRT_decref, %rbx
	movl	%r12d, 16(%rsp)
	vzeroupper
	callq	*%rbx
	movq	328(%rsp), %rdi
	callq	*%rbx
	movq	448(%rsp), %r9
	movq	(%rsp), %r13
	testq	%r9, %r9
	jle	.LBB3_56
	movq	648(%rsp), %rax
	movq	440(%rsp), %rdi
	movq	%rbp, %r12
	testq	%rdi, %rdi
	je	.LBB3_43
	movq	432(%rsp), %rcx
	movabsq	$288230376151711736, %r8
	movl	%edi, %esi
	leaq	-1(%rdi), %rdx
	andl	$7, %esi
	leaq	896(%r13), %rbp
	xorl	%r14d, %r14d
	vpxor	%xmm0, %xmm0, %xmm0
	andq	%r8, %rdi
	leaq	(,%r9,4), %r8
	movl	%esi, %r10d
	shll	$7, %r10d
	leaq	(%r8,%r8), %r11
	jmp	.LBB3_36
	.p2align	4
.LBB3_35:
	vmulps	384(%r12), %zmm1, %zmm3
	vmulps	448(%r12), %zmm2, %zmm4
	vcmpltps	%zmm1, %zmm0, %k1
	vcmpltps	%zmm2, %zmm0, %k2
	leaq	1(%r14), %r9
	shlq	$7, %r14
	addq	$4, %rcx
	vmovaps	%zmm2, %zmm4 {%k2}
	vmovaps	%zmm1, %zmm3 {%k1}
	vmovups	%zmm3, (%rax,%r14)
	vmovups	%zmm4, 64(%rax,%r14)
	movq	%r9, %r14
	cmpq	448(%rsp), %r9
	je	.LBB3_56
.LBB3_36:
	vsubps	320(%r12), %zmm0, %zmm2
	vsubps	256(%r12), %zmm0, %zmm1
	cmpq	$7, %rdx
	jae	.LBB3_38
	xorl	%r9d, %r9d
	jmp	.LBB3_41
	.p2align	4
.LBB3_38:
	movq	%rdi, %r15
	movq	%rcx, %r13
	movq	%rbp, %r9
	.p2align	4
.LBB3_39:
	vbroadcastss	(%r13), %zmm3
	vbroadcastss	(%r13,%r8), %zmm4
	addq	%r8, %r13
	vfmadd231ps	-896(%r9), %zmm3, %zmm1
	vfmadd231ps	-832(%r9), %zmm3, %zmm2
	vbroadcastss	(%r8,%r13), %zmm3
	addq	%r8, %r13
	vfmadd231ps	-704(%r9), %zmm4, %zmm2
	vfmadd231ps	-768(%r9), %zmm4, %zmm1
	vbroadcastss	(%r8,%r13), %zmm4
	addq	%r8, %r13
	vfmadd231ps	-640(%r9), %zmm3, %zmm1
	vfmadd231ps	-576(%r9), %zmm3, %zmm2
	vbroadcastss	(%r8,%r13), %zmm3
	addq	%r8, %r13
	vfmadd231ps	-448(%r9), %zmm4, %zmm2
	vfmadd231ps	-512(%r9), %zmm4, %zmm1
	vbroadcastss	(%r8,%r13), %zmm4
	addq	%r8, %r13
	vfmadd231ps	-384(%r9), %zmm3, %zmm1
	vfmadd231ps	-320(%r9), %zmm3, %zmm2
	vbroadcastss	(%r8,%r13), %zmm3
	addq	%r8, %r13
	vfmadd231ps	-192(%r9), %zmm4, %zmm2
	vfmadd231ps	-256(%r9), %zmm4, %zmm1
	vbroadcastss	(%r8,%r13), %zmm4
	addq	%r11, %r13
	vfmadd231ps	-128(%r9), %zmm3, %zmm1
	vfmadd231ps	-64(%r9), %zmm3, %zmm2
	vfmadd231ps	64(%r9), %zmm4, %zmm2
	vfmadd231ps	(%r9), %zmm4, %zmm1
	addq	$1024, %r9
	addq	$-8, %r15
	jne	.LBB3_39
	movq	(%rsp), %r13
	movq	%rdi, %r9
	testq	%rsi, %rsi
	je	.LBB3_35
.LBB3_41:
	movq	%r9, %rbx
	imulq	%r8, %rbx
	shlq	$7, %r9
	xorl	%r15d, %r15d
	addq	%r13, %r9
	addq	%rcx, %rbx
	.p2align	4
.LBB3_42:
	vbroadcastss	(%rbx), %zmm3
	addq	%r8, %rbx
	vfmadd231ps	64(%r9,%r15), %zmm3, %zmm2
	vfmadd231ps	(%r9,%r15), %zmm3, %zmm1
	subq	$-128, %r15
	cmpq	%r15, %r10
	jne	.LBB3_42
	jmp	.LBB3_35
.LBB3_43:
	movl	%r9d, %ecx
	andl	$3, %ecx
	cmpq	$4, %r9
	jae	.LBB3_45
	xorl	%r9d, %r9d
	jmp	.LBB3_54
.LBB3_45:
	leaq	-4(%r9), %rdi
	movabsq	$9223372036854775804, %rdx
	shrq	$2, %rdi
	je	.LBB3_50
	incq	%rdi
	leaq	2(%rdx), %r8
	leaq	896(%rax), %rsi
	vpxor	%xmm0, %xmm0, %xmm0
	andq	%rdi, %r8
	.p2align	4
.LBB3_47:
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -832(%rsi)
	vmovups	%zmm4, -896(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -704(%rsi)
	vmovups	%zmm4, -768(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -576(%rsi)
	vmovups	%zmm4, -640(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -448(%rsi)
	vmovups	%zmm4, -512(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -320(%rsi)
	vmovups	%zmm4, -384(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -192(%rsi)
	vmovups	%zmm4, -256(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -64(%rsi)
	vmovups	%zmm4, -128(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, 64(%rsi)
	vmovups	%zmm4, (%rsi)
	addq	$1024, %rsi
	addq	$-2, %r8
	jne	.LBB3_47
	testb	$1, %dil
	je	.LBB3_52
	addq	$-512, %rsi
	jmp	.LBB3_51
.LBB3_50:
	leaq	384(%rax), %rsi
.LBB3_51:
	vpxor	%xmm0, %xmm0, %xmm0
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -320(%rsi)
	vmovups	%zmm4, -384(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -192(%rsi)
	vmovups	%zmm4, -256(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, -64(%rsi)
	vmovups	%zmm4, -128(%rsi)
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, 64(%rsi)
	vmovups	%zmm4, (%rsi)
.LBB3_52:
	testq	%rcx, %rcx
	je	.LBB3_56
	andq	%rdx, %r9
.LBB3_54:
	shlq	$7, %r9
	shll	$7, %ecx
	xorl	%edx, %edx
	vpxor	%xmm0, %xmm0, %xmm0
	addq	%r9, %rax
	.p2align	4
.LBB3_55:
	vsubps	256(%r12), %zmm0, %zmm1
	vsubps	320(%r12), %zmm0, %zmm2
	vmulps	448(%r12), %zmm2, %zmm3
	vmulps	384(%r12), %zmm1, %zmm4
	vcmpltps	%zmm2, %zmm0, %k1
	vcmpltps	%zmm1, %zmm0, %k2
	vmovaps	%zmm1, %zmm4 {%k2}
	vmovaps	%zmm2, %zmm3 {%k1}
	vmovups	%zmm3, 64(%rax,%rdx)
	vmovups	%zmm4, (%rax,%rdx)
	subq	$-128, %rdx
	cmpq	%rdx, %rcx
	jne	.LBB3_55
.LBB3_56:
	movq	616(%rsp), %rdi
	movq	720(%rsp), %r15
	movabsq	$NRT_decref, %rbx
	vzeroupper
	callq	*%rbx
	movq	544(%rsp), %rdi
	callq	*%rbx
	movq	440(%rsp), %rbx
	movabsq	$.LCPI3_5, %r8
	testq	%rbx, %rbx
	je	.LBB3_59
	movq	520(%rsp), %rdx
	movq	504(%rsp), %r9
	movl	%ebx, %esi
	leaq	-1(%rbx), %rbp
	andl	$7, %esi
	movq	%rbp, 8(%rsp)
	cmpq	$6, %rbp
	ja	.LBB3_60
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rdx,4), %rcx
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_64
.LBB3_59:
	vbroadcastss	(%r8), %zmm0
	vmovups	%zmm0, 64(%r15)
	vmovups	%zmm0, (%r15)
	vmovups	%zmm0, 192(%r15)
	vmovups	%zmm0, 128(%r15)
	vmovups	%zmm0, 320(%r15)
	vmovups	%zmm0, 256(%r15)
	vmovups	%zmm0, 448(%r15)
	vmovups	%zmm0, 384(%r15)
	vmovups	%zmm0, 576(%r15)
	vmovups	%zmm0, 512(%r15)
	vmovups	%zmm0, 704(%r15)
	vmovups	%zmm0, 640(%r15)
	vmovups	%zmm0, 832(%r15)
	vmovups	%zmm0, 768(%r15)
	vmovups	%zmm0, 960(%r15)
	vmovups	%zmm0, 896(%r15)
	vmovups	%zmm0, 1088(%r15)
	vmovups	%zmm0, 1024(%r15)
	vmovups	%zmm0, 1216(%r15)
	vmovups	%zmm0, 1152(%r15)
	vmovups	%zmm0, 1344(%r15)
	vmovups	%zmm0, 1280(%r15)
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_176
.LBB3_60:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rdx,4), %rcx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	leaq	896(%r13), %r14
	shlq	$5, %r10
	andq	%rax, %rbx
	movq	%r9, %rax
	leaq	(%rcx,%rcx), %r12
	movq	%rbx, %r13
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_61:
	vbroadcastss	(%rax), %zmm2
	vbroadcastss	(%rax,%rcx), %zmm3
	addq	%rcx, %rax
	vfmadd231ps	-896(%r14), %zmm2, %zmm0
	vfmadd231ps	-832(%r14), %zmm2, %zmm1
	vbroadcastss	(%rcx,%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	-704(%r14), %zmm3, %zmm1
	vfmadd231ps	-768(%r14), %zmm3, %zmm0
	vbroadcastss	(%rcx,%rax), %zmm3
	addq	%rcx, %rax
	vfmadd231ps	-640(%r14), %zmm2, %zmm0
	vfmadd231ps	-576(%r14), %zmm2, %zmm1
	vbroadcastss	(%rcx,%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	-448(%r14), %zmm3, %zmm1
	vfmadd231ps	-512(%r14), %zmm3, %zmm0
	vbroadcastss	(%rcx,%rax), %zmm3
	addq	%rcx, %rax
	vfmadd231ps	-384(%r14), %zmm2, %zmm0
	vfmadd231ps	-320(%r14), %zmm2, %zmm1
	vbroadcastss	(%rcx,%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	-192(%r14), %zmm3, %zmm1
	vfmadd231ps	-256(%r14), %zmm3, %zmm0
	vbroadcastss	(%rcx,%rax), %zmm3
	addq	%r12, %rax
	vfmadd231ps	-128(%r14), %zmm2, %zmm0
	vfmadd231ps	-64(%r14), %zmm2, %zmm1
	vfmadd231ps	64(%r14), %zmm3, %zmm1
	vfmadd231ps	(%r14), %zmm3, %zmm0
	addq	$1024, %r14
	addq	$-8, %r13
	jne	.LBB3_61
	testq	%rsi, %rsi
	je	.LBB3_69
	movq	(%rsp), %r13
.LBB3_64:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	movl	%esi, %r10d
	shll	$7, %r10d
	xorl	%edi, %edi
	addq	%r13, %rbx
	addq	%r9, %rax
	.p2align	4
.LBB3_65:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_65
	vmovups	%zmm0, (%r15)
	vmovups	%zmm1, 64(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_68
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_74
.LBB3_68:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_70
.LBB3_69:
	movq	(%rsp), %r13
	vmovups	%zmm0, (%r15)
	vmovups	%zmm1, 64(%r15)
.LBB3_70:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_71:
	vbroadcastss	4(%r9), %zmm2
	vbroadcastss	4(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	4(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	4(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	4(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	4(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	4(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	4(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_71
	testq	%rsi, %rsi
	je	.LBB3_79
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_74:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	4(%r9,%rax), %rax
	.p2align	4
.LBB3_75:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_75
	vmovups	%zmm0, 128(%r15)
	vmovups	%zmm1, 192(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_78
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_84
.LBB3_78:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_80
.LBB3_79:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 128(%r15)
	vmovups	%zmm1, 192(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_80:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_81:
	vbroadcastss	8(%r9), %zmm2
	vbroadcastss	8(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	8(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	8(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	8(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	8(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	8(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	8(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_81
	testq	%rsi, %rsi
	je	.LBB3_89
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_84:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	8(%r9,%rax), %rax
	.p2align	4
.LBB3_85:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_85
	vmovups	%zmm0, 256(%r15)
	vmovups	%zmm1, 320(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_88
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_94
.LBB3_88:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_90
.LBB3_89:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 256(%r15)
	vmovups	%zmm1, 320(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_90:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_91:
	vbroadcastss	12(%r9), %zmm2
	vbroadcastss	12(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	12(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	12(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	12(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	12(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	12(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	12(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_91
	testq	%rsi, %rsi
	je	.LBB3_99
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_94:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	12(%r9,%rax), %rax
	.p2align	4
.LBB3_95:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_95
	vmovups	%zmm0, 384(%r15)
	vmovups	%zmm1, 448(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_98
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_104
.LBB3_98:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_100
.LBB3_99:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 384(%r15)
	vmovups	%zmm1, 448(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_100:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_101:
	vbroadcastss	16(%r9), %zmm2
	vbroadcastss	16(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	16(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	16(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	16(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	16(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	16(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	16(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_101
	testq	%rsi, %rsi
	je	.LBB3_109
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_104:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	16(%r9,%rax), %rax
	.p2align	4
.LBB3_105:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_105
	vmovups	%zmm0, 512(%r15)
	vmovups	%zmm1, 576(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_108
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_114
.LBB3_108:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_110
.LBB3_109:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 512(%r15)
	vmovups	%zmm1, 576(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_110:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_111:
	vbroadcastss	20(%r9), %zmm2
	vbroadcastss	20(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	20(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	20(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	20(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	20(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	20(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	20(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_111
	testq	%rsi, %rsi
	je	.LBB3_119
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_114:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	20(%r9,%rax), %rax
	.p2align	4
.LBB3_115:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_115
	vmovups	%zmm0, 640(%r15)
	vmovups	%zmm1, 704(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_118
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_124
.LBB3_118:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_120
.LBB3_119:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 640(%r15)
	vmovups	%zmm1, 704(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_120:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_121:
	vbroadcastss	24(%r9), %zmm2
	vbroadcastss	24(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	24(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	24(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	24(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	24(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	24(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	24(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_121
	testq	%rsi, %rsi
	je	.LBB3_129
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_124:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	24(%r9,%rax), %rax
	.p2align	4
.LBB3_125:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_125
	vmovups	%zmm0, 768(%r15)
	vmovups	%zmm1, 832(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_128
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_134
.LBB3_128:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_130
.LBB3_129:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 768(%r15)
	vmovups	%zmm1, 832(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_130:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_131:
	vbroadcastss	28(%r9), %zmm2
	vbroadcastss	28(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	28(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	28(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	28(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	28(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	28(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	28(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_131
	testq	%rsi, %rsi
	je	.LBB3_139
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_134:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	28(%r9,%rax), %rax
	.p2align	4
.LBB3_135:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_135
	vmovups	%zmm0, 896(%r15)
	vmovups	%zmm1, 960(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_138
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_144
.LBB3_138:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_140
.LBB3_139:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 896(%r15)
	vmovups	%zmm1, 960(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_140:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_141:
	vbroadcastss	32(%r9), %zmm2
	vbroadcastss	32(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	32(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	32(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	32(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	32(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	32(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	32(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_141
	testq	%rsi, %rsi
	je	.LBB3_149
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_144:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	32(%r9,%rax), %rax
	.p2align	4
.LBB3_145:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_145
	vmovups	%zmm0, 1024(%r15)
	vmovups	%zmm1, 1088(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_148
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_154
.LBB3_148:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_150
.LBB3_149:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 1024(%r15)
	vmovups	%zmm1, 1088(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_150:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_151:
	vbroadcastss	36(%r9), %zmm2
	vbroadcastss	36(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	36(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	36(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	36(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	36(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	36(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	36(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_151
	testq	%rsi, %rsi
	je	.LBB3_159
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_154:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	36(%r9,%rax), %rax
	.p2align	4
.LBB3_155:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_155
	vmovups	%zmm0, 1152(%r15)
	vmovups	%zmm1, 1216(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_158
	vbroadcastss	(%r8), %zmm0
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_164
.LBB3_158:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_160
.LBB3_159:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 1152(%r15)
	vmovups	%zmm1, 1216(%r15)
	movabsq	$.LCPI3_5, %r8
.LBB3_160:
	vbroadcastss	(%r8), %zmm0
	leaq	(,%rcx,8), %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r14
	addq	$896, %r13
	movq	%rbx, %r8
	leaq	(%rdi,%rdi,2), %r12
	leaq	(%r11,%rcx,2), %rdi
	subq	%rcx, %rbp
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_161:
	vbroadcastss	40(%r9), %zmm2
	vbroadcastss	40(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r13), %zmm2, %zmm0
	vfmadd231ps	-832(%r13), %zmm2, %zmm1
	vbroadcastss	40(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r13), %zmm3, %zmm1
	vfmadd231ps	-768(%r13), %zmm3, %zmm0
	vbroadcastss	40(%r9,%r12), %zmm3
	vfmadd231ps	-640(%r13), %zmm2, %zmm0
	vfmadd231ps	-576(%r13), %zmm2, %zmm1
	vbroadcastss	40(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r13), %zmm2, %zmm1
	vfmadd231ps	-512(%r13), %zmm2, %zmm0
	vbroadcastss	40(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r13), %zmm2, %zmm0
	vfmadd231ps	-320(%r13), %zmm2, %zmm1
	vbroadcastss	40(%r9,%r14), %zmm2
	vfmadd231ps	-192(%r13), %zmm2, %zmm1
	vfmadd231ps	-256(%r13), %zmm2, %zmm0
	vbroadcastss	40(%r9,%rbp), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r13), %zmm3, %zmm0
	vfmadd231ps	-64(%r13), %zmm3, %zmm1
	vfmadd231ps	64(%r13), %zmm2, %zmm1
	vfmadd231ps	(%r13), %zmm2, %zmm0
	addq	$1024, %r13
	addq	$-8, %r8
	jne	.LBB3_161
	testq	%rsi, %rsi
	je	.LBB3_169
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	movq	8(%rsp), %rbp
	leaq	(,%rdx,4), %rcx
	movl	%esi, %r10d
	shll	$7, %r10d
	movabsq	$.LCPI3_5, %r8
.LBB3_164:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edi, %edi
	addq	%r13, %rbx
	leaq	40(%r9,%rax), %rax
	.p2align	4
.LBB3_165:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%rbx,%rdi), %zmm2, %zmm1
	vfmadd231ps	(%rbx,%rdi), %zmm2, %zmm0
	subq	$-128, %rdi
	cmpq	%rdi, %r10
	jne	.LBB3_165
	vmovups	%zmm0, 1280(%r15)
	vmovups	%zmm1, 1344(%r15)
	cmpq	$7, %rbp
	jae	.LBB3_168
	vbroadcastss	(%r8), %zmm0
	movq	24(%rsp), %r14
	movq	400(%rsp), %rdi
	movl	16(%rsp), %ebp
	xorl	%ebx, %ebx
	vmovaps	%zmm0, %zmm1
	jmp	.LBB3_174
.LBB3_168:
	movq	440(%rsp), %rbx
	movabsq	$288230376151711736, %rax
	leaq	(,%rdx,8), %r11
	movq	%rdx, %r10
	shlq	$5, %r10
	andq	%rax, %rbx
	jmp	.LBB3_170
.LBB3_169:
	movq	(%rsp), %r13
	movq	504(%rsp), %r9
	vmovups	%zmm0, 1280(%r15)
	vmovups	%zmm1, 1344(%r15)
.LBB3_170:
	movabsq	$.LCPI3_5, %rbp
	leaq	(%rcx,%rcx), %rdi
	leaq	896(%r13), %r12
	leaq	(,%rcx,8), %r13
	leaq	(%rcx,%rcx,2), %rax
	leaq	(%rcx,%rcx,4), %r8
	vbroadcastss	(%rbp), %zmm0
	leaq	(%rdi,%rdi,2), %r14
	leaq	(%r11,%rcx,2), %rdi
	movq	%rbx, %rbp
	subq	%rcx, %r13
	vmovaps	%zmm0, %zmm1
	.p2align	4
.LBB3_171:
	vbroadcastss	44(%r9), %zmm2
	vbroadcastss	44(%r9,%rcx), %zmm3
	vfmadd231ps	-896(%r12), %zmm2, %zmm0
	vfmadd231ps	-832(%r12), %zmm2, %zmm1
	vbroadcastss	44(%r9,%r11), %zmm2
	vfmadd231ps	-704(%r12), %zmm3, %zmm1
	vfmadd231ps	-768(%r12), %zmm3, %zmm0
	vbroadcastss	44(%r9,%r14), %zmm3
	vfmadd231ps	-640(%r12), %zmm2, %zmm0
	vfmadd231ps	-576(%r12), %zmm2, %zmm1
	vbroadcastss	44(%r9,%rax), %zmm2
	vfmadd231ps	-448(%r12), %zmm2, %zmm1
	vfmadd231ps	-512(%r12), %zmm2, %zmm0
	vbroadcastss	44(%r9,%rdi), %zmm2
	vfmadd231ps	-384(%r12), %zmm2, %zmm0
	vfmadd231ps	-320(%r12), %zmm2, %zmm1
	vbroadcastss	44(%r9,%r8), %zmm2
	vfmadd231ps	-192(%r12), %zmm2, %zmm1
	vfmadd231ps	-256(%r12), %zmm2, %zmm0
	vbroadcastss	44(%r9,%r13), %zmm2
	addq	%r10, %r9
	vfmadd231ps	-128(%r12), %zmm3, %zmm0
	vfmadd231ps	-64(%r12), %zmm3, %zmm1
	vfmadd231ps	64(%r12), %zmm2, %zmm1
	vfmadd231ps	(%r12), %zmm2, %zmm0
	addq	$1024, %r12
	addq	$-8, %rbp
	jne	.LBB3_171
	testq	%rsi, %rsi
	je	.LBB3_176
	movq	24(%rsp), %r14
	movq	400(%rsp), %rdi
	movq	(%rsp), %r13
	movl	16(%rsp), %ebp
	movq	504(%rsp), %r9
	shlq	$2, %rdx
	shll	$7, %esi
	movq	%rsi, %r10
	movq	%rdx, %rcx
.LBB3_174:
	movq	%rcx, %rax
	imulq	%rbx, %rax
	shlq	$7, %rbx
	xorl	%edx, %edx
	addq	%rbx, %r13
	leaq	44(%r9,%rax), %rax
	.p2align	4
.LBB3_175:
	vbroadcastss	(%rax), %zmm2
	addq	%rcx, %rax
	vfmadd231ps	64(%r13,%rdx), %zmm2, %zmm1
	vfmadd231ps	(%r13,%rdx), %zmm2, %zmm0
	subq	$-128, %rdx
	cmpq	%rdx, %r10
	jne	.LBB3_175
	jmp	.LBB3_177
.LBB3_176:
	movq	24(%rsp), %r14
	movq	400(%rsp), %rdi
	movl	16(%rsp), %ebp
.LBB3_177:
	movabsq	$NRT_decref, %rbx
	vmovups	%zmm0, 1408(%r15)
	vmovups	%zmm1, 1472(%r15)
	vzeroupper
	callq	*%rbx
	movq	472(%rsp), %rdi
	callq	*%rbx
	movq	688(%rsp), %rdi
	callq	*%rbx
	movq	48(%rsp), %rdi
	callq	*%rbx
	xorl	%eax, %eax
	movb	%bpl, (%r14)
.LBB3_178:
	addq	$232, %rsp
	.cfi_def_cfa_offset 56
	popq	%rbx
	.cfi_def_cfa_offset 48
	popq	%r12
	.cfi_def_cfa_offset 40
	popq	%r13
	.cfi_def_cfa_offset 32
	popq	%r14
	.cfi_def_cfa_offset 24
	popq	%r15
	.cfi_def_cfa_offset 16
	popq	%rbp
	.cfi_def_cfa_offset 8
	retq
.LBB3_179:
	.cfi_def_cfa_offset 288
	movabsq	$.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b.15, %rax
	jmp	.LBB3_181
.LBB3_180:
	movabsq	$.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209.13, %rax
.LBB3_181:
	movq	(%rsp), %rcx
	movq	%rax, (%rcx)
	movl	$1, %eax
	jmp	.LBB3_178
.Lfunc_end3:
	.size	_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE, .Lfunc_end3-_ZN8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE
	.cfi_endproc

	.weak	NRT_incref
	.p2align	4
	.type	NRT_incref,@function
NRT_incref:
	testq	%rdi, %rdi
	je	.LBB4_2
	lock		incq	(%rdi)
.LBB4_2:
	retq
.Lfunc_end4:
	.size	NRT_incref, .Lfunc_end4-NRT_incref

	.weak	NRT_decref
	.p2align	4
	.type	NRT_decref,@function
NRT_decref:
	.cfi_startproc
	testq	%rdi, %rdi
	je	.LBB5_2
	#MEMBARRIER
	lock		decq	(%rdi)
	je	.LBB5_3
.LBB5_2:
	retq
.LBB5_3:
	movabsq	$NRT_MemInfo_call_dtor, %rax
	#MEMBARRIER
	jmpq	*%rax
.Lfunc_end5:
	.size	NRT_decref, .Lfunc_end5-NRT_decref
	.cfi_endproc

	.type	.const.array.data.1,@object
	.section	.lrodata,"al",@progbits
	.p2align	3, 0x0
.const.array.data.1:
	.asciz	"\000\000\000\000\000\000\000\000\350\002\000\000\000\000\000\000\210\005\000\000\000\000\000\000p\b\000\000\000\000\000\000@\013\000\000\000\000\000\000(\016\000\000\000\000\000\000\370\020\000\000\000\000\000\000\340\023\000\000\000\000\000\000\310\026\000\000\000\000\000\000\230\031\000\000\000\000\000\000\200\034\000\000\000\000\000\000P\037\000\000\000\000\000\0008\"\000\000\000\000\000"
	.size	.const.array.data.1, 104

	.type	".const.compiled.<locals>.run_9",@object
	.p2align	4, 0x0
".const.compiled.<locals>.run_9":
	.asciz	"compiled.<locals>.run_9"
	.size	".const.compiled.<locals>.run_9", 24

	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE,8,8
	.type	".const.missing Environment: _ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE",@object
	.p2align	4, 0x0
".const.missing Environment: _ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE":
	.asciz	"missing Environment: _ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE"
	.size	".const.missing Environment: _ZN08NumbaEnv8lastpole7offgrid8dispatch6vector8compiled12_3clocals_3e5run_9B3v32B56c8tJTIeFIjxB2IKSgI4CrvSCKg1MMbCQQPKkLTj8gMFYBFOOlH7AIpoAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedEx5ArrayIfLi2E1C7mutable7alignedE", 411

	.type	".const.can't unbox array from PyObject into native value.  The object maybe of a different type",@object
	.p2align	4, 0x0
".const.can't unbox array from PyObject into native value.  The object maybe of a different type":
	.asciz	"can't unbox array from PyObject into native value.  The object maybe of a different type"
	.size	".const.can't unbox array from PyObject into native value.  The object maybe of a different type", 89

	.type	".const.Error creating Python tuple from runtime exception arguments",@object
	.p2align	4, 0x0
".const.Error creating Python tuple from runtime exception arguments":
	.asciz	"Error creating Python tuple from runtime exception arguments"
	.size	".const.Error creating Python tuple from runtime exception arguments", 61

	.type	".const.Error creating Python tuple from runtime exception arguments.1",@object
	.p2align	4, 0x0
".const.Error creating Python tuple from runtime exception arguments.1":
	.asciz	"Error creating Python tuple from runtime exception arguments"
	.size	".const.Error creating Python tuple from runtime exception arguments.1", 61

	.type	".const.<numba.core.cpu.CPUContext>",@object
	.p2align	4, 0x0
".const.<numba.core.cpu.CPUContext>":
	.asciz	"<numba.core.cpu.CPUContext>"
	.size	".const.<numba.core.cpu.CPUContext>", 28

	.type	_ZN08NumbaEnv5numba2np8arrayobj11ol_np_empty12_3clocals_3e4implB2v7B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE8UniTupleIxLi2EE18class_28float32_29,@object
	.comm	_ZN08NumbaEnv5numba2np8arrayobj11ol_np_empty12_3clocals_3e4implB2v7B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE8UniTupleIxLi2EE18class_28float32_29,8,8
	.type	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b,@object
	.p2align	4, 0x0
.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b:
	.ascii	"\200\004\225B\000\000\000\000\000\000\000\214\bbuiltins\224\214\nValueError\224\223\224\214\037negative dimensions not allowed\224\205\224N\207\224."
	.size	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b, 77

	.type	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1,@object
	.p2align	4, 0x0
.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1:
	.ascii	"3\033\205c\275\271\332\310\0338B\"s\005,Ho\301pk"
	.size	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1, 20

	.type	.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b,@object
	.p2align	4, 0x0
.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b:
	.quad	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b
	.long	77
	.zero	4
	.quad	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b, 40

	.type	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57,@object
	.p2align	4, 0x0
.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57:
	.ascii	"\200\004\225~\000\000\000\000\000\000\000\214\bbuiltins\224\214\nValueError\224\223\224\214[array is too big; `arr.size * arr.dtype.itemsize` is larger than the maximum possible size.\224\205\224N\207\224."
	.size	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57, 137

	.type	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1,@object
	.p2align	4, 0x0
.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1:
	.ascii	"X\341N\314\265\007\261\340 i\201t\002#\346\205\313\214<W"
	.size	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1, 20

	.type	.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57,@object
	.p2align	4, 0x0
.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57:
	.quad	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57
	.long	137
	.zero	4
	.quad	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57, 40

	.type	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209,@object
	.p2align	4, 0x0
.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209:
	.ascii	"\200\004\225K\000\000\000\000\000\000\000\214\bbuiltins\224\214\013MemoryError\224\223\224\214'Allocation failed (probably too large).\224\205\224N\207\224."
	.size	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209, 86

	.type	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1,@object
	.p2align	4, 0x0
.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1:
	.ascii	"\272(\235\201\360\\p \363G|\025sH\004\337e\253\342\t"
	.size	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1, 20

	.type	.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209,@object
	.p2align	4, 0x0
.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209:
	.quad	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209
	.long	86
	.zero	4
	.quad	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209, 40

	.type	_ZN08NumbaEnv5numba7cpython8builtins6ol_max12_3clocals_3e4implB3v10B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,@object
	.comm	_ZN08NumbaEnv5numba7cpython8builtins6ol_max12_3clocals_3e4implB3v10B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector11_fill_lanesB3v11B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE,8,8
	.type	_ZN08NumbaEnv5numba2np8arrayobj11ol_np_empty12_3clocals_3e4implB3v12B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE8UniTupleIxLi2EE18class_28float32_29,@object
	.comm	_ZN08NumbaEnv5numba2np8arrayobj11ol_np_empty12_3clocals_3e4implB3v12B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE8UniTupleIxLi2EE18class_28float32_29,8,8
	.type	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.16,@object
	.p2align	4, 0x0
.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.16:
	.ascii	"\200\004\225B\000\000\000\000\000\000\000\214\bbuiltins\224\214\nValueError\224\223\224\214\037negative dimensions not allowed\224\205\224N\207\224."
	.size	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.16, 77

	.type	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1.17,@object
	.p2align	4, 0x0
.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1.17:
	.ascii	"3\033\205c\275\271\332\310\0338B\"s\005,Ho\301pk"
	.size	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1.17, 20

	.type	.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b.15,@object
	.p2align	4, 0x0
.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b.15:
	.quad	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.16
	.long	77
	.zero	4
	.quad	.const.pickledata.331b8563bdb9dac81b38422273052c486fc1706b.sha1.17
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.331b8563bdb9dac81b38422273052c486fc1706b.15, 40

	.type	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.18,@object
	.p2align	4, 0x0
.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.18:
	.ascii	"\200\004\225~\000\000\000\000\000\000\000\214\bbuiltins\224\214\nValueError\224\223\224\214[array is too big; `arr.size * arr.dtype.itemsize` is larger than the maximum possible size.\224\205\224N\207\224."
	.size	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.18, 137

	.type	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1.19,@object
	.p2align	4, 0x0
.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1.19:
	.ascii	"X\341N\314\265\007\261\340 i\201t\002#\346\205\313\214<W"
	.size	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1.19, 20

	.type	.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57.14,@object
	.p2align	4, 0x0
.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57.14:
	.quad	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.18
	.long	137
	.zero	4
	.quad	.const.pickledata.58e14eccb507b1e0206981740223e685cb8c3c57.sha1.19
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.58e14eccb507b1e0206981740223e685cb8c3c57.14, 40

	.type	_ZN08NumbaEnv5numba2np8arrayobj15_call_allocatorB2v8B42c8tJTC_2fWQA93W1AaAIYBPIqRBFCjDSZRVAJmaQIAEN29typeref_5b_3cclass_20_27numba4core5types8npytypes14Array_27_3e_5dExj,@object
	.comm	_ZN08NumbaEnv5numba2np8arrayobj15_call_allocatorB2v8B42c8tJTC_2fWQA93W1AaAIYBPIqRBFCjDSZRVAJmaQIAEN29typeref_5b_3cclass_20_27numba4core5types8npytypes14Array_27_3e_5dExj,8,8
	.type	_ZN08NumbaEnv5numba2np8arrayobj18_ol_array_allocate12_3clocals_3e4implB2v9B42c8tJTIeFIjxB2IKSgI4CrvQClcaMQ5hEEUSJJgA_3dEN29typeref_5b_3cclass_20_27numba4core5types8npytypes14Array_27_3e_5dExj,@object
	.comm	_ZN08NumbaEnv5numba2np8arrayobj18_ol_array_allocate12_3clocals_3e4implB2v9B42c8tJTIeFIjxB2IKSgI4CrvQClcaMQ5hEEUSJJgA_3dEN29typeref_5b_3cclass_20_27numba4core5types8npytypes14Array_27_3e_5dExj,8,8
	.type	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.20,@object
	.p2align	4, 0x0
.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.20:
	.ascii	"\200\004\225K\000\000\000\000\000\000\000\214\bbuiltins\224\214\013MemoryError\224\223\224\214'Allocation failed (probably too large).\224\205\224N\207\224."
	.size	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.20, 86

	.type	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1.21,@object
	.p2align	4, 0x0
.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1.21:
	.ascii	"\272(\235\201\360\\p \363G|\025sH\004\337e\253\342\t"
	.size	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1.21, 20

	.type	.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209.13,@object
	.p2align	4, 0x0
.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209.13:
	.quad	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.20
	.long	86
	.zero	4
	.quad	.const.pickledata.ba289d81f05c7020f3477c15734804df65abe209.sha1.21
	.quad	0
	.long	0
	.zero	4
	.size	.const.picklebuf.ba289d81f05c7020f3477c15734804df65abe209.13, 40

	.type	_ZN08NumbaEnv5numba7cpython8builtins6ol_min12_3clocals_3e4implB3v13B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,@object
	.comm	_ZN08NumbaEnv5numba7cpython8builtins6ol_min12_3clocals_3e4implB3v13B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v14B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v14B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,8,8
	.type	_ZN08NumbaEnv5numba7cpython8builtins6ol_min12_3clocals_3e4implB3v11B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,@object
	.comm	_ZN08NumbaEnv5numba7cpython8builtins6ol_min12_3clocals_3e4implB3v11B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE15StarArgUniTupleIxLi2EE,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector13_plan_reserveB3v12B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedExx5ArrayIfLi2E1C7mutable7alignedE,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch6vector13_plan_reserveB3v12B58c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAQ4s_2fqErM2IZJFEEM0wQAE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi2E1C7mutable7alignedE5ArrayIfLi1E1C7mutable7alignedExx5ArrayIfLi2E1C7mutable7alignedE,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v13B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v13B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v14B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v14B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v16B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v16B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v17B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v17B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v20B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v20B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v17B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v17B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesf,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v15B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v18B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v18B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v12B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v12B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v26B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEd5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v26B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEd5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v20B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v20B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v21B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v21B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v16B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v16B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v19B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v19B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanes5Lanes,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v38B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v38B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dE5Lanesx,8,8
	.type	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v39B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,@object
	.comm	_ZN08NumbaEnv8lastpole7offgrid8dispatch4simd9_overload12_3clocals_3e14implementation12_3clocals_3e8on_lanesB3v39B54c8tJTIeFIjxB2IKSgI4CrvQCk0Z4yRYcWsBAw4hWqFpgsIBZmgA_3dEx5Lanes,8,8
	.section	".note.GNU-stack","",@progbits
