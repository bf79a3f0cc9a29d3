/*
 * gl.shader.mode_off.vertex_program: gl_PointSize counts only while GL_PROGRAM_POINT_SIZE is on
 * and a shader is active; otherwise glPointSize does.
 * Rule shader.mode; GL 2.1 §3.3; GL 4.6 §14.4.
 * On llvmpipe (LLVM 15.0.6, 256 bits), 4.5 (Compatibility Profile) Mesa 22.3.6: size 9 at (9.3125,
 * 9.6875): expected 9×9 at (5, 5), got 2×2 at (8, 9).
 *
 * Build: cc gl.shader.mode_off.vertex_program.c -o repro -lEGL
 * Run:   GALLIUM_DRIVER=llvmpipe LIBGL_ALWAYS_SOFTWARE=1 __EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json __GLX_VENDOR_LIBRARY_NAME=mesa ./repro
 * Exits with 1 while the fault is there, 0 if it is not, 2 without a context, and 3 in place of 0
 * on another renderer. The context comes from EGL surfaceless. Written by glpoint repro.
 */
#define GL_GLEXT_PROTOTYPES
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GL(name) ((__typeof__(&name))address(#name))

#define need(wanted, what) ((wanted) ? (void)0 : (printf("no context: no %s\n", what), exit(2)))
typedef struct { void *handle, *surface; GLuint framebuffer; } Context;
static Context current;

static EGLDisplay display;

static void *address(const char *name) { return (void *)eglGetProcAddress(name); }

static void open_driver(void) {
  PFNEGLGETPLATFORMDISPLAYEXTPROC get_display = address("eglGetPlatformDisplayEXT");
  need(get_display, "eglGetPlatformDisplayEXT");
  display = get_display(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
  need(eglInitialize(display, NULL, NULL), "display");
  eglBindAPI(EGL_OPENGL_API);
}

static int attribute(EGLConfig config, EGLint name) {
  EGLint value = 0;
  eglGetConfigAttrib(display, config, name, &value);
  return value;
}

static Context create(int samples) {
  EGLint format[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_SURFACE_TYPE,
    EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 16, EGL_SAMPLES, samples, EGL_NONE};
  EGLConfig configs[1024], config = NULL;
  EGLint count = 0, best = -1;
  eglChooseConfig(display, format, configs, 1024, &count);
  for (int i = 0; i < count; i++) {
    if (attribute(configs[i], EGL_RED_SIZE) != 8 || attribute(configs[i], EGL_SAMPLES) != samples) continue;
    int merit = 2 * (attribute(configs[i], EGL_STENCIL_SIZE) == 8) + (attribute(configs[i], EGL_DEPTH_SIZE) == 24);
    if (merit > best) best = merit, config = configs[i];
  }
  need(config, "pixel format");
  EGLint version[] = {EGL_NONE};
  Context context = {eglCreateContext(display, config, EGL_NO_CONTEXT, version)};
  EGLint size[] = {EGL_WIDTH, 512, EGL_HEIGHT, 512, EGL_NONE};
  need(context.surface = eglCreatePbufferSurface(display, config, size), "pbuffer");
  return context;
}

static int make_current(Context context) {
  return eglMakeCurrent(display, context.surface, context.surface, context.handle);
}

void destroy_context(Context context) {
  if (context.handle == current.handle) make_current((Context){0});
  eglDestroyContext(display, context.handle);
  if (context.surface) eglDestroySurface(display, context.surface);
}

void use_context(Context context) { need(context.handle && make_current(current = context), "context"); }

Context new_context(int samples) {
  use_context(create(samples));
  return current;
}

Context make_context(void) { return new_context(0); }

static int on_another_renderer;

static void start(void) {
  setvbuf(stdout, NULL, _IONBF, 0);
  setenv("GALLIUM_DRIVER", "llvmpipe", 0);
  setenv("LIBGL_ALWAYS_SOFTWARE", "1", 0);
  setenv("__EGL_VENDOR_LIBRARY_FILENAMES", "/usr/share/glvnd/egl_vendor.d/50_mesa.json", 0);
  setenv("__GLX_VENDOR_LIBRARY_NAME", "mesa", 0);
  open_driver();
  make_context();
  const char *wanted = "llvmpipe (LLVM 15.0.6, 256 bits)";
  const char *renderer = (const char *)GL(glGetString)(GL_RENDERER);
  need(renderer, "renderer");
  printf("%s, %s\n", renderer, GL(glGetString)(GL_VERSION));
  on_another_renderer = strcmp(renderer, wanted) != 0;
  if (on_another_renderer) printf("this is not the renderer that the program was written for: %s\n", wanted);
}

static int status(int wrong) { return wrong ? 1 : on_another_renderer ? 3 : 0; }

int main(void) {
  start();
  GL(glDisable)(GL_DITHER);
  GL(glViewport)(0, 0, 512, 512);
  GL(glColor4ub)(255, 255, 255, 255);
  static const GLfloat data0[] = {-0.96362305, -0.9621582, 0.0, 1.0, -0.88793945, -0.96362305, 0.0,
    1.0, -0.81518555, -0.9621582, 0.0, 1.0, -0.9621582, -0.8894043, 0.0, 1.0, -0.8894043,
    -0.88793945, 0.0, 1.0, -0.8137207, -0.8894043, 0.0, 1.0, -0.96362305, -0.8137207, 0.0, 1.0,
    -0.88793945, -0.81518555, 0.0, 1.0};
  GL(glVertexPointer)(4, GL_FLOAT, 0, data0);
  GL(glEnableClientState)(GL_VERTEX_ARRAY);
  static const GLubyte data1[] = {33, 33, 65, 82, 66, 118, 112, 49, 46, 48, 10, 77, 79, 86, 32, 114,
    101, 115, 117, 108, 116, 46, 112, 111, 115, 105, 116, 105, 111, 110, 44, 32, 118, 101, 114, 116,
    101, 120, 46, 112, 111, 115, 105, 116, 105, 111, 110, 59, 32, 77, 79, 86, 32, 114, 101, 115,
    117, 108, 116, 46, 99, 111, 108, 111, 114, 44, 32, 49, 59, 32, 77, 79, 86, 32, 114, 101, 115,
    117, 108, 116, 46, 112, 111, 105, 110, 116, 115, 105, 122, 101, 44, 32, 50, 59, 10, 69, 78, 68};
  GL(glProgramStringARB)(GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, 98, data1);
  GL(glEnable)(GL_VERTEX_PROGRAM_ARB);
  GL(glClear)(GL_COLOR_BUFFER_BIT);
  GL(glPointSize)(9.0);
  GL(glColor4ub)(255, 255, 255, 255);
  GL(glDrawArrays)(GL_POINTS, 0, 2);
  GL(glPointSize)(3.0);
  GL(glColor4ub)(255, 255, 255, 255);
  GL(glDrawArrays)(GL_POINTS, 2, 2);
  GL(glPointSize)(15.0);
  GL(glColor4ub)(255, 255, 255, 255);
  GL(glDrawArrays)(GL_POINTS, 4, 2);
  GL(glPointSize)(5.0);
  GL(glColor4ub)(255, 255, 255, 255);
  GL(glDrawArrays)(GL_POINTS, 6, 2);
  static GLubyte read0[57][57][4];
  GL(glReadPixels)(0, 0, 57, 57, GL_RGBA, GL_UNSIGNED_BYTE, read0);

  int left = 19, bottom = 19, right = 0, top = 0, lit = 0, matches = 0;
  for (int y = 0; y < 19; y++)
    for (int x = 0; x < 19; x++)
      if (memcmp(read0[y][x], "\0\0\0", 4)) {
        lit++;
        left = x < left ? x : left, right = x >= right ? x + 1 : right;
        bottom = y < bottom ? y : bottom, top = y + 1;
      }
  if (!lit) left = bottom = 0;
  int got[4] = {left, bottom, right - left, top - bottom};
  int allowed[][4] = {
    {5, 5, 9, 9},
  };
  for (int i = 0; i < 1; i++) {
    int *box = allowed[i];
    printf("%s %dx%d at (%d, %d)\n", i ? "      or" : "expected", box[2], box[3], box[0], box[1]);
    matches += !memcmp(box, got, sizeof got) && lit == box[2] * box[3];
  }
  printf("     got %dx%d at (%d, %d), %d pixels lit\n", got[2], got[3], got[0], got[1], lit);
  return status(!matches);
}
/* Checksum of the lines above: b99d95cd */
