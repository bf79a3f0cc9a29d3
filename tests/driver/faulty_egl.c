/* The system's EGL, with the one fault that the variable EGL_FAULT names. */
#include <EGL/egl.h>
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(dlopen("libEGL.so.1", RTLD_NOW), #name))

static int fault(const char *name)
{
    return strcmp(getenv("EGL_FAULT"), name) == 0;
}

const char *eglQueryString(EGLDisplay display, EGLint name)
{
    if (display == EGL_NO_DISPLAY && fault("devices-only"))
        return "EGL_EXT_platform_base EGL_EXT_device_base EGL_EXT_platform_device";
    return REAL(eglQueryString)(display, name);
}

EGLBoolean eglInitialize(EGLDisplay display, EGLint *major, EGLint *minor)
{
    if (fault("crash")) {
        fputs("bad \033[31mpointer\n", stderr);
        raise(SIGSEGV);
    }
    while (fault("hang"))
        pause();
    return REAL(eglInitialize)(display, major, minor);
}

EGLBoolean eglChooseConfig(EGLDisplay display, const EGLint *wanted, EGLConfig *configs,
                           EGLint room, EGLint *count)
{
    return REAL(eglChooseConfig)(display, wanted, configs, fault("no-format") ? 0 : room, count);
}

EGLBoolean eglBindAPI(EGLenum api)
{
    return REAL(eglBindAPI)(fault("always-desktop") ? EGL_OPENGL_API : api);
}
