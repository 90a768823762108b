// The five symbols that Google's runner needs from glibc 2.38 and its libstdc++, for systems with older ones.
#include <ios>

// Declared here, since newer headers would redirect these names to the very functions below.
extern "C" long plain_strtol(const char*, char**, int) __asm__("strtol");
extern "C" unsigned long plain_strtoul(const char*, char**, int) __asm__("strtoul");

extern "C" {
long __isoc23_strtol(const char* text, char** end, int base) { return plain_strtol(text, end, base); }
long long __isoc23_strtoll(const char* text, char** end, int base) { return plain_strtol(text, end, base); }
unsigned long __isoc23_strtoul(const char* text, char** end, int base) { return plain_strtoul(text, end, base); }
unsigned long long __isoc23_strtoull(const char* text, char** end, int base) { return plain_strtoul(text, end, base); }
void _ZSt21ios_base_library_initv() {}
}

// The newer library sets up the standard streams by itself.
static std::ios_base::Init streams;
