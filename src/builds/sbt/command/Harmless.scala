package deployer

import java.lang.invoke.SerializedLambda
import scala.collection.JavaConverters._
import scala.collection.mutable
import scala.tools.asm.tree.{ClassNode, InvokeDynamicInsnNode, MethodInsnNode}
import scala.tools.asm.{ClassReader, Handle, Opcodes}
import scala.util.Try

/**
 * Reads the bytecode of a task, to tell one that can only compute, log and fail from one that may reach outside. This
 * keeps a build from uploading by accident. It is no defence against one that means to.
 */
object Harmless {
  private val allowedCalls = List(
    """java/lang/(Object|String|StringBuilder|Boolean|Integer|\w*Exception|\w*Error)\..*""",
    """java/lang/System\.(getenv|getProperty)""",
    """java/io/File\.(<init>|exists|is\w+|get\w+|length)""",
    """scala/(?!sys/|io/|concurrent/|reflect/io/|tools/|xml/).*""",
    """scala/sys/(package\$\.(error|env|props)|SystemProperties\..*)""",
    """sbt/(util/Logger|std/TaskStreams|io/RichFile\$?|internal/util/(ManagedLogger|KCons|MessageOnlyException))\..*""",
    """sbt/package\$\.(file|fileToRichFile)"""
  ).mkString("|").r.pattern

  private val loadersOfSbt =
    Iterator.iterate(classOf[sbt.Extracted].getClassLoader)(_.getParent).takeWhile(_ != null).toSet + null

  /** Code that cannot be read is not harmless. */
  def apply(task: sbt.Task[_]): Boolean = Try {
    task.work match {
      case pure: sbt.Pure[_]                     => isHarmless(pure.f)
      case mapped: sbt.Mapped[_, Any] @unchecked => isHarmless(mapped.f)
      case _                                     => false
    }
  }.getOrElse(false)

  /** sbt wraps the code of a task in functions of its own, which hold it in their fields. */
  private def isHarmless(function: AnyRef): Boolean = {
    val kind = function.getClass
    val held = kind.getDeclaredFields.toList.map { field => field.setAccessible(true); field.get(function) }
    val functions = held.filter(each => each.isInstanceOf[Function0[_]] || each.isInstanceOf[Function1[_, _]])
    functions.forall(isHarmless) && (loadersOfSbt(kind.getClassLoader) || {
      val describe = kind.getDeclaredMethod("writeReplace")
      describe.setAccessible(true)
      val lambda = describe.invoke(function).asInstanceOf[SerializedLambda]
      val call = Call(lambda.getImplClass, lambda.getImplMethodName, lambda.getImplMethodSignature)
      isAllowed(call, kind.getClassLoader, mutable.Set.empty)
    })
  }

  private final case class Call(owner: String, name: String, signature: String)

  /** A call into the build's own code is followed. */
  private def isAllowed(call: Call, loader: ClassLoader, seen: mutable.Set[Call]): Boolean =
    allowedCalls.matcher(call.owner + "." + call.name).matches || !seen.add(call) || {
      val isOfSbt = loadersOfSbt(Class.forName(call.owner.replace('/', '.'), false, loader).getClassLoader)
      !isOfSbt && callsIn(call, loader).exists(_.forall(isAllowed(_, loader, seen)))
    }

  private def callsIn(call: Call, loader: ClassLoader): Option[List[Call]] = {
    val owner = new ClassNode
    val bytes = loader.getResourceAsStream(call.owner + ".class")
    try new ClassReader(bytes).accept(owner, 0)
    finally bytes.close()
    val methods = owner.methods.asScala.filter(each => (each.access & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE)) == 0)
    methods.find(each => each.name == call.name && each.desc == call.signature).map { method =>
      method.instructions.toArray.toList.flatMap {
        case direct: MethodInsnNode => List(Call(direct.owner, direct.name, direct.desc))
        case lambda: InvokeDynamicInsnNode =>
          lambda.bsmArgs.toList.collect { case body: Handle => Call(body.getOwner, body.getName, body.getDesc) }
        case _ => Nil
      }
    }
  }
}
