/*
 * glcore.fragment.position.alone: gl_FragCoord has each fragment's own x and y, with the point's
 * depth and 1/w. It and gl_PointCoord do not disturb each other.
 * Rule fragment.position; GL 2.1 §3.11.2; GL 4.6 §15.2.2; ES 2.0 §3.8.2; ES 3.2 §14.2.2.
 * On llvmpipe (LLVM 15.0.6, 256 bits), 4.5 (Core Profile) Mesa 22.3.6: size 15 at (9.3125,
 * 9.6875): pixel (2, 2) has t 0, allowed 0.976 to 0.984, though it runs from 0 to 1 from the upper
 * left corner (one of 225 such pixels).
 *
 * Build: cc glcore.fragment.position.alone.c -o repro -lEGL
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
  EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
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

static void attach(GLuint program, GLenum stage, const char *source) {
  GLuint shader = GL(glCreateShader)(stage);
  GLint compiled;
  char text[2000] = "";
  GL(glShaderSource)(shader, 1, &source, NULL);
  GL(glCompileShader)(shader);
  GL(glGetShaderiv)(shader, GL_COMPILE_STATUS, &compiled);
  GL(glGetShaderInfoLog)(shader, sizeof text, NULL, text);
  if (!compiled) printf("expected a program, got: %s\n", text), exit(status(1));
  GL(glAttachShader)(program, shader);
}

static void link_program(GLuint program) {
  GLint linked;
  char text[2000] = "";
  GL(glLinkProgram)(program);
  GL(glGetProgramiv)(program, GL_LINK_STATUS, &linked);
  GL(glGetProgramInfoLog)(program, sizeof text, NULL, text);
  if (!linked) printf("expected a program, got: %s\n", text), exit(status(1));
}

int main(void) {
  start();
  GL(glDisable)(GL_DITHER);
  GLuint vertexarray0; GL(glGenVertexArrays)(1, &vertexarray0);
  GL(glBindVertexArray)(vertexarray0);
  GL(glViewport)(0, 0, 512, 512);
  GLuint program1 = GL(glCreateProgram)();
  attach(program1, GL_VERTEX_SHADER,
    "#version 150\n"
    "in vec4 position, colour;\n"
    "in float size;\n"
    "out vec4 vs_colour;\n"
    "out float vs_size;\n"
    "out vec3 point;\n"
    "void main() {\n"
    "  gl_Position = position;\n"
    "  vs_colour = colour;\n"
    "  vs_size = size;\n"
    "  gl_PointSize = size;\n"
    "  point = vec3((position.xy / position.w + 1.0) * 256.0, size);\n"
    "}\n");
  attach(program1, GL_FRAGMENT_SHADER,
    "#version 150\n"
    "in vec4 vs_colour;\n"
    "in vec3 point;\n"
    "out vec4 result;\n"
    "void main() {\n"
    "  vec4 shown = vec4(0.5 + vec2(1.0, -1.0) * (gl_FragCoord.xy - point.xy) / point.z, 1.0, 1.0);\n"
    "  if (!(abs(gl_FragCoord.w - 0.25) < 0.01)) shown.b = 16.0 / 255.0;\n"
    "  if (!(abs(gl_FragCoord.z - 0.625) < 0.01)) shown.b = 8.0 / 255.0;\n"
    "  result = shown;\n"
    "}\n");
  GL(glBindAttribLocation)(program1, 0, "position");
  GL(glBindAttribLocation)(program1, 1, "colour");
  GL(glBindAttribLocation)(program1, 2, "size");
  GL(glBindFragDataLocation)(program1, 0, "result");
  link_program(program1);
  GL(glUseProgram)(program1);
  GL(glEnable)(GL_PROGRAM_POINT_SIZE);
  GLuint buffer2; GL(glGenBuffers)(1, &buffer2);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer2);
  static const GLfloat data0[] = {-3.8544922, -3.8486328, 1.0, 4.0, -3.5361328, -3.8544922, 1.0,
    4.0};
  GL(glBufferData)(GL_ARRAY_BUFFER, 32, data0, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(0, 4, GL_FLOAT, 0, 0, NULL);
  GL(glEnableVertexAttribArray)(0);
  GLuint buffer3; GL(glGenBuffers)(1, &buffer3);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer3);
  static const GLubyte data1[] = {255, 255, 255, 255, 255, 255, 255, 255};
  GL(glBufferData)(GL_ARRAY_BUFFER, 8, data1, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(1, 4, GL_UNSIGNED_BYTE, 1, 0, NULL);
  GL(glEnableVertexAttribArray)(1);
  GLuint buffer4; GL(glGenBuffers)(1, &buffer4);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer4);
  static const GLfloat data2[] = {15.0, 15.0};
  GL(glBufferData)(GL_ARRAY_BUFFER, 8, data2, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(2, 1, GL_FLOAT, 0, 0, NULL);
  GL(glEnableVertexAttribArray)(2);
  GL(glClear)(GL_COLOR_BUFFER_BIT);
  GL(glPointSize)(18.0);
  GL(glDrawArrays)(GL_POINTS, 0, 2);
  static GLubyte read0[20][40][4];
  GL(glReadPixels)(0, 0, 40, 20, GL_RGBA, GL_UNSIGNED_BYTE, read0);
  GL(glPointSize)(1.0);
  GL(glDisableVertexAttribArray)(2);
  GL(glDisableVertexAttribArray)(1);
  GL(glDisableVertexAttribArray)(0);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, 0);
  GL(glDisable)(GL_PROGRAM_POINT_SIZE);
  GL(glUseProgram)(0);
  GL(glGetError)();
  GLuint framebuffer5; GL(glGenFramebuffers)(1, &framebuffer5);
  GL(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer5);
  GLuint texture6; GL(glGenTextures)(1, &texture6);
  GL(glBindTexture)(GL_TEXTURE_2D, texture6);
  GL(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  GL(glTexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
  GL(glBindTexture)(GL_TEXTURE_2D, 0);
  GL(glFramebufferTexture2D)(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture6, 0);
  GL(glViewport)(0, 0, 512, 512);
  GL(glUseProgram)(program1);
  GL(glEnable)(GL_PROGRAM_POINT_SIZE);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer2);
  GL(glBufferData)(GL_ARRAY_BUFFER, 32, data0, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(0, 4, GL_FLOAT, 0, 0, NULL);
  GL(glEnableVertexAttribArray)(0);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer3);
  GL(glBufferData)(GL_ARRAY_BUFFER, 8, data1, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(1, 4, GL_UNSIGNED_BYTE, 1, 0, NULL);
  GL(glEnableVertexAttribArray)(1);
  GL(glBindBuffer)(GL_ARRAY_BUFFER, buffer4);
  GL(glBufferData)(GL_ARRAY_BUFFER, 8, data2, GL_DYNAMIC_DRAW);
  GL(glVertexAttribPointer)(2, 1, GL_FLOAT, 0, 0, NULL);
  GL(glEnableVertexAttribArray)(2);
  GL(glClear)(GL_COLOR_BUFFER_BIT);
  GL(glPointSize)(18.0);
  GL(glDrawArrays)(GL_POINTS, 0, 2);
  static GLubyte read1[20][40][4];
  GL(glReadPixels)(0, 0, 40, 20, GL_RGBA, GL_UNSIGNED_BYTE, read1);

  double got = 0;
#define ADD(read, left, bottom, width, height, channel, weight) \
  for (int i = 0; i < width * height; i++) got += weight * read[bottom + i / width][left + i % width][channel]
  ADD(read1, 2, 2, 1, 1, 1, 1);
  printf("t at (2, 2): expected 249 to 251, got %g\n", got);
  return status(got < 249 || got > 251);
}
/* Checksum of the lines above: a4eb01d1 */
