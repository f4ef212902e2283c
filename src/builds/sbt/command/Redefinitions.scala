package deployer

import sbt.{Def, Keys, ProjectRef, Pure, Task}
import scala.util.Try

/** What a build has made of the standard tasks, as far as their definitions show it without running them. */
final class Redefinitions(build: Build) {

  /** The build's own definitions of a task. The first definition is dropped, as it comes from sbt or a plugin. */
  def of(ref: ProjectRef, name: String): Seq[Def.Setting[_]] =
    if (name == "publish" && pointsToSigned(ref)) Nil else build.definitions(ref, name).drop(1)

  /** `publish := sys.error("Use publishSigned")` forbids no publishing. It says which task does it. */
  private def pointsToSigned(ref: ProjectRef): Boolean = build.get(ref, Keys.publish.key).exists { task =>
    task.work match {
      case Pure(body, _) if Harmless(task) => Try(body()).failed.toOption.exists(_.toString.contains("publishSigned"))
      case _                               => false
    }
  }

  /** There are none in `publish := {}`. A dynamic task hides what it runs, but shows itself by reading `settingsData`. */
  def tasksRunBy(definition: Def.Setting[_]): Seq[Def.ScopedKey[_]] = definition.dependencies.filter { scoped =>
    val key = scoped.key
    key.label == "settingsData" || (key.label != "streams" && key.manifest.runtimeClass == classOf[Task[_]])
  }

  /** A definition that uses the earlier one is not `definitive`, and only adds to it. */
  def isEmptied(ref: ProjectRef, name: String): Boolean =
    of(ref, name).filter(_.definitive).lastOption.exists(tasksRunBy(_).isEmpty)

  def emptied(ref: ProjectRef): Option[String] = List("publish", "publishSigned", "publishM2").find(isEmptied(ref, _))
}
