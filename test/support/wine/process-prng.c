// Rust's standard library, and so Rspack, takes random bytes from bcryptprimitives.dll, which Wine 8
// lacks. This is that DLL's one function, on top of the older RtlGenRandom.
#include <windows.h>

BOOLEAN WINAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
	return SystemFunction036(buffer, (ULONG)length);
}
