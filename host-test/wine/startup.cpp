// FOR TESTS UNDER WINE ONLY. The least of MSVC's start-up code that NativeAOT's runtime needs, so that Linux can link it.
// It has no stack-cookie or control-flow checks, so nothing linked with it may be released.
using Initializer = void (*)();
using size_t = decltype(sizeof 0);

#define IN_SECTION(name) __attribute__((section(name), used))

// The linker sorts sections by the letters after the $, so the compiler's lists of initialisers fall between these marks.
IN_SECTION(".CRT$XCA") static const Initializer beforeGlobals = nullptr;
IN_SECTION(".CRT$XCZ") static const Initializer afterGlobals = nullptr;
IN_SECTION(".CRT$XDA") static const Initializer beforeThreadLocals = nullptr;
IN_SECTION(".CRT$XDZ") static const Initializer afterThreadLocals = nullptr;
IN_SECTION(".tls") static char threadDataStart = 0;
IN_SECTION(".tls$ZZZ") static char threadDataEnd = 0;

static void RunBetween(const Initializer* volatile first, const Initializer* volatile last)
{
    while (++first != last) {
        if (*first != nullptr) {
            (*first)();
        }
    }
}

extern "C" {
void* malloc(size_t);
void free(void*);
[[noreturn]] void abort();
[[noreturn]] void exit(int);

// Thread-local storage. The runtime asks for a thread's initialisers when it first needs them.
unsigned _tls_index;
thread_local bool __tls_guard;
extern const struct {
    const void *start, *end, *index, *callbacks;
    unsigned zeroFill, characteristics;
} _tls_used = {&threadDataStart, &threadDataEnd, &_tls_index, nullptr, 0, 0};

void __dyn_tls_on_demand_init()
{
    if (!__tls_guard) {
        __tls_guard = true;
        RunBetween(&beforeThreadLocals, &afterThreadLocals);
    }
}

void __dyn_tls_init() { __dyn_tls_on_demand_init(); }

// What compiled code expects to find, with the checks left out.
int _fltused;
size_t __security_cookie;
__attribute__((naked)) void __security_check_cookie() { asm("ret"); }
__attribute__((naked)) static void JumpToTarget() { asm("jmp *%rax"); }
Initializer __guard_dispatch_icall_fptr = JumpToTarget;
int __GSHandlerCheck() { return 1; /* ExceptionContinueSearch */ }
void __report_rangecheckfailure() { abort(); }
int atexit(Initializer) { return 0; }

#ifdef LIBRARY
int DllMain(void* module, unsigned reason, void* reserved);

int _DllMainCRTStartup(void* module, unsigned reason, void* reserved)
{
    const unsigned processAttach = 1;
    if (reason == processAttach) {
        RunBetween(&beforeGlobals, &afterGlobals);
    }
    return DllMain(module, reason, reserved);
}
#else
wchar_t* GetCommandLineW();
wchar_t** CommandLineToArgvW(const wchar_t* line, int* count);
int wmain(int count, wchar_t** arguments);

void wmainCRTStartup()
{
    RunBetween(&beforeGlobals, &afterGlobals);
    int count;
    wchar_t** arguments = CommandLineToArgvW(GetCommandLineW(), &count);
    exit(wmain(count, arguments));
}
#endif
}

namespace std {
struct nothrow_t {};
extern const nothrow_t nothrow{};
}

void* operator new(size_t size, const std::nothrow_t&) noexcept { return malloc(size); }
void* operator new[](size_t size, const std::nothrow_t&) noexcept { return malloc(size); }
void operator delete(void* block) noexcept { free(block); }
void operator delete(void* block, size_t) noexcept { free(block); }
void operator delete[](void* block) noexcept { free(block); }
