#define FARTHER
