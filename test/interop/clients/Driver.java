import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.concurrent.Callable;

/** What the two Java stacks share. relay.ts describes the steps. */
class Driver {
  static final String NAMESPACE = "http://example.com/echo";

  static Object call(Object target, String name, Object... args) throws Exception {
    for (Method method : target.getClass().getMethods())
      if (method.getName().equals(name)) return method.invoke(target, args);
    throw new NoSuchMethodException(target + " has no " + name);
  }

  static void report(String name, Callable<Object> action) {
    Object outcome;
    try {
      outcome = action.call();
    } catch (Exception error) {
      outcome = error instanceof InvocationTargetException ? error.getCause() : error;
    }
    if (outcome != null) System.out.println(name + "=" + outcome.toString().replace('\n', ' '));
  }

  static void run(Object port, String[] args, Callable<Object> header, Callable<Object> fault) {
    report("sum", () -> call(port, "add", 5, 10).toString().replace(".0", ""));
    report("text", () -> call(port, "echoString", "Zoë <Ж> 漢"));
    report("header", header);
    report("fault", fault);
    for (int i = 2; i < args.length; i++) {
      String[] step = args[i].split(":");
      report(args[i], () -> {
        call(port, "echo" + step[0], new Object[] {call(port, "give" + step[0], step[1])});
        return null;
      });
    }
  }
}
