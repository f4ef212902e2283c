import java.lang.invoke.MethodType;
import java.lang.reflect.*;
import java.net.URI;
import java.nio.file.*;
import java.util.*;
import java.util.stream.*;

/**
 * Lists the JDK's public types, so that deployer knows what a library inherits without having a JDK. Run it on Java 17:
 *
 * <pre>java scripts/JdkTypes.java > src/compare/api/jdk-types.txt</pre>
 *
 * Each line has a type's name, its flags, its superclass and interfaces, and the instance members that it adds to
 * theirs. A member is its flags, name, descriptor and exceptions. Flags are in hexadecimal.
 */
public class JdkTypes {
  static final List<String> MODULES = List.of("java.base", "java.logging", "java.sql", "java.xml");
  static final int VISIBLE = Modifier.PUBLIC | Modifier.PROTECTED;
  static final int KEPT = VISIBLE | Modifier.FINAL | Modifier.INTERFACE | Modifier.ABSTRACT;

  public static void main(String[] arguments) throws Exception {
    var types = new TreeMap<String, Class<?>>();
    for (String module : MODULES) {
      Path root = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules", module);
      for (Path file : Files.walk(root).toList()) {
        String path = root.relativize(file).toString();
        if (!path.matches("(javax?|org)/.*\\.class")) continue;
        var type = Class.forName(path.replace(".class", "").replace('/', '.'), false, JdkTypes.class.getClassLoader());
        if ((type.getModifiers() & VISIBLE) != 0 && type.getModule().isExported(type.getPackageName())) add(type, types);
      }
    }
    for (Class<?> type : types.values()) {
      var supertypes = supertypes(type).map(JdkTypes::name).collect(Collectors.joining(","));
      var start = Stream.of(name(type), Integer.toHexString(type.getModifiers() & KEPT), supertypes);
      System.out.println(Stream.concat(start, members(type).sorted()).collect(Collectors.joining(" ")));
    }
  }

  static void add(Class<?> type, Map<String, Class<?>> types) {
    types.put(name(type), type);
    supertypes(type).forEach(supertype -> add(supertype, types));
  }

  static String name(Class<?> type) {
    return type.getName().replace('.', '/');
  }

  static Stream<Class<?>> supertypes(Class<?> type) {
    Class<?> superclass = type.isInterface() ? Object.class : type.getSuperclass();
    return Stream.concat(Stream.ofNullable(superclass), Arrays.stream(type.getInterfaces()));
  }

  /** No library inherits from a class that it cannot extend. */
  static Stream<String> members(Class<?> type) {
    boolean hasConstructor = Arrays.stream(type.getDeclaredConstructors()).anyMatch(JdkTypes::isInherited);
    if (Modifier.isFinal(type.getModifiers()) || !(type.isInterface() || hasConstructor)) return Stream.empty();
    var fields = Arrays.stream(type.getDeclaredFields()).filter(JdkTypes::isInherited)
        .map(field -> flagsAndName(field) + "," + field.getType().descriptorString());
    var methods = Arrays.stream(type.getDeclaredMethods()).filter(JdkTypes::isInherited)
        .filter(method -> !repeatsSuperclass(method)).map(JdkTypes::describe);
    return Stream.concat(fields, methods);
  }

  static boolean isInherited(Member member) {
    return (member.getModifiers() & VISIBLE) != 0 && !Modifier.isStatic(member.getModifiers());
  }

  static boolean repeatsSuperclass(Method method) {
    try {
      Class<?> superclass = method.getDeclaringClass().getSuperclass();
      if (superclass == null) return false;
      Method inherited = superclass.getMethod(method.getName(), method.getParameterTypes());
      return members(inherited.getDeclaringClass()).findAny().isPresent() && describe(inherited).equals(describe(method));
    } catch (NoSuchMethodException absent) {
      return false;
    }
  }

  static String flagsAndName(Member member) {
    return Integer.toHexString(member.getModifiers() & KEPT) + "," + member.getName();
  }

  static String describe(Method method) {
    var descriptor = MethodType.methodType(method.getReturnType(), method.getParameterTypes()).descriptorString();
    var exceptions = Arrays.stream(method.getExceptionTypes()).map(type -> "," + name(type));
    return flagsAndName(method) + "," + descriptor + exceptions.collect(Collectors.joining());
  }
}
