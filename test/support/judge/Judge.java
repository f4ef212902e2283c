import java.io.*;
import java.lang.reflect.InvocationTargetException;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

/**
 * Says for each folder whether its client, compiled against `before`, still runs and compiles against `after`. Prints
 * the folder's name and `binary`, `source` or `none`; or `invalid`, with the reason.
 */
public class Judge {
  static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
  static final StandardJavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);

  public static void main(String[] arguments) throws Exception {
    for (Path pair : Files.list(Path.of(arguments[0])).sorted().toList())
      System.out.println(pair.getFileName() + " " + judge(pair).replace('\n', ' '));
  }

  static String judge(Path pair) throws Exception {
    for (String part : List.of("before", "after", "client")) {
      String errors = compile(pair, part, part + "-classes", part.equals("client") ? "before-classes" : "nothing");
      if (errors != null) return "invalid " + part + ": " + errors;
    }
    Throwable thrown = run(pair, "before-classes");
    if (thrown != null) return "invalid run: " + thrown;
    thrown = run(pair, "after-classes");
    if (thrown instanceof LinkageError || thrown instanceof ClassCastException) return "binary";
    if (thrown != null) return "invalid second run: " + thrown;
    return compile(pair, "client", "recompiled", "after-classes") == null ? "none" : "source";
  }

  static String compile(Path pair, String sources, String output, String classPath) throws IOException {
    FILES.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(Files.createDirectories(pair.resolve(output))));
    FILES.setLocationFromPaths(StandardLocation.CLASS_PATH, List.of(pair.resolve(classPath)));
    var units = FILES.getJavaFileObjectsFromPaths(Files.walk(pair.resolve(sources)).filter(Files::isRegularFile).toList());
    var errors = new StringWriter();
    return JAVAC.getTask(errors, FILES, null, List.of("-proc:none", "-nowarn"), null, units).call() ? null : errors.toString();
  }

  static Throwable run(Path pair, String library) throws Exception {
    URL[] classPath = {pair.resolve("client-classes").toUri().toURL(), pair.resolve(library).toUri().toURL()};
    try (var loader = new URLClassLoader(classPath, ClassLoader.getPlatformClassLoader())) {
      loader.loadClass("client.Main").getMethod("run").invoke(null);
      return null;
    } catch (InvocationTargetException thrown) {
      return thrown.getCause();
    } catch (LinkageError thrown) {
      return thrown;
    }
  }
}
