#define NEAREST
