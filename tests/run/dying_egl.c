/* The system's EGL, which dies in the way that the variable DEATH names. */
#include <EGL/egl.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(dlopen("libEGL.so.1", RTLD_NOW), #name))
#define IS(name) (strcmp(getenv("DEATH"), name) == 0)

static int drawn;
static pthread_barrier_t together;

void *write_to_null(void *unused)
{
    *(volatile int *)unused = 1;
    return NULL;
}

void *rasterize(void *unused)
{
    pthread_barrier_wait(&together);
    return write_to_null(NULL);
}

/* Too large for glibc's caches, so it may abort with its lock held. */
void *free_twice(void *unused)
{
    void *volatile block = malloc(5000), *volatile fence = malloc(5000);
    free(block);
    free(block);
    return fence;
}

int recurse(volatile char *outer)
{
    volatile char inner[1000] = {*outer};
    return recurse(inner) + 1;
}

static void on_threads(int count, void *(*job)(void *))
{
    pthread_t thread;
    pthread_barrier_init(&together, NULL, count);
    while (count--)
        pthread_create(&thread, NULL, job, NULL);
    pthread_join(thread, NULL);
}

void draw_points(GLenum mode, GLint first, GLsizei count)
{
    printf("about to draw\n");
    if (IS("null"))
        write_to_null(NULL);
    if (IS("null function"))
        ((void (*volatile)(void))NULL)();
    if (IS("generated")) /* on x86-64, zeros add to the byte that a register points at: this page */
        ((void (*)(void))mmap(NULL, 1, PROT_READ | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))();
    if (IS("threads"))
        on_threads(4, rasterize);
    if (IS("heap"))
        free_twice(NULL);
    if (IS("heap on a thread"))
        on_threads(1, free_twice);
    if (IS("locked")) { /* the handler needs Python's lock, and this thread keeps it */
        ((int (*)(void))dlsym(RTLD_DEFAULT, "PyGILState_Ensure"))();
        on_threads(1, write_to_null);
    }
    if (IS("stack"))
        recurse("");
    if (IS("raise"))
        raise(SIGBUS);
    if (IS("exit"))
        exit(3);
    if (IS("overflow"))
        ((volatile char *)malloc(8))[8] = 1;
    if (IS("deaf")) {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, NULL);
    }
    while (IS("hang") || IS("deaf"))
        pause();
    drawn = 1;
    ((__typeof__(&glDrawArrays))REAL(eglGetProcAddress)("glDrawArrays"))(mode, first, count);
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name)
{
    return strcmp(name, "glDrawArrays") ? REAL(eglGetProcAddress)(name) : (void *)draw_points;
}

/* Only a context that has drawn, so that the driver can be opened. */
EGLBoolean eglDestroyContext(EGLDisplay display, EGLContext context)
{
    if (drawn && IS("teardown"))
        abort();
    return REAL(eglDestroyContext)(display, context);
}
