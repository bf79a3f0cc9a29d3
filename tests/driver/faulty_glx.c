/* A libGL that is not behind EGL: the system's, with the one fault that GLX_FAULT names. */
#include <GL/glx.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) ((__typeof__(&name))dlsym(dlopen("libGL.so.1", RTLD_NOW), #name))

static int fault(const char *name)
{
    return strstr(getenv("GLX_FAULT"), name) != NULL;
}

GLXFBConfig *glXChooseFBConfig(Display *display, int screen, const int *wanted, int *count)
{
    for (const int *pair = wanted; *pair; pair += 2)
        if (pair[0] == GLX_DRAWABLE_TYPE && pair[1] & GLX_PBUFFER_BIT && fault("no-pbuffer"))
            return NULL;
    return REAL(glXChooseFBConfig)(display, screen, wanted, count);
}

static const GLubyte *get_string(GLenum name)
{
    return name == GL_RENDERER ? (const GLubyte *)"A layer" : REAL(glGetString)(name);
}

static void read_only_objects(int x, int y, int w, int h, GLenum format, GLenum type, void *pixels)
{
    GLint framebuffer = 0;
    REAL(glGetIntegerv)(GL_FRAMEBUFFER_BINDING, &framebuffer);
    if (framebuffer)
        REAL(glReadPixels)(x, y, w, h, format, type, pixels);
}

__GLXextFuncPtr glXGetProcAddressARB(const GLubyte *name)
{
    if (!strcmp((const char *)name, "glGetString"))
        return (__GLXextFuncPtr)get_string;
    if (!strcmp((const char *)name, "glReadPixels") && fault("unowned"))
        return (__GLXextFuncPtr)read_only_objects;
    return REAL(glXGetProcAddressARB)(name);
}
