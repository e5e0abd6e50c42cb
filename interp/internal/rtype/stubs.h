// STUBS repeats STUB(i) for each i below stubCount.
#define STUBS4(i) STUB(4*(i)); STUB(4*(i)+1); STUB(4*(i)+2); STUB(4*(i)+3)
#define STUBS16(i) STUBS4(4*(i)); STUBS4(4*(i)+1); STUBS4(4*(i)+2); STUBS4(4*(i)+3)
#define STUBS64(i) STUBS16(4*(i)); STUBS16(4*(i)+1); STUBS16(4*(i)+2); STUBS16(4*(i)+3)
#define STUBS256(i) STUBS64(4*(i)); STUBS64(4*(i)+1); STUBS64(4*(i)+2); STUBS64(4*(i)+3)
#define STUBS1024(i) STUBS256(4*(i)); STUBS256(4*(i)+1); STUBS256(4*(i)+2); STUBS256(4*(i)+3)
#define STUBS4096(i) STUBS1024(4*(i)); STUBS1024(4*(i)+1); STUBS1024(4*(i)+2); STUBS1024(4*(i)+3)
#define STUBS STUBS4096(0); STUBS4096(1); STUBS4096(2); STUBS4096(3)
