package deployer

import java.io.File
import sbt.{AttributeKey, Def, Keys, Project, ProjectRef, Scope, Select, State, Task, Zero}

/** The settings of a loaded build, for the Scala versions that it is switched to. */
final class Build(val state: State) {
  val extracted = Project.extract(state)
  val structure = extracted.structure
  private lazy val definitionsByName = structure.settings.groupBy(_.key.key.label)

  def scope(ref: ProjectRef, task: AttributeKey[_] = null): Scope =
    Scope(Select(ref), Zero, if (task == null) Zero else Select(task), Zero)

  def get[T](ref: ProjectRef, key: AttributeKey[T], task: AttributeKey[_] = null): Option[T] =
    structure.data.get(scope(ref, task), key)

  /** The keys of plugins can only be found by name, as their classes are not on this command's class path. */
  def named(ref: ProjectRef, name: String): Option[Any] = structure.index.keyMap.get(name).flatMap(key => get(ref, key))

  /** The definitions of a key, in the order in which they apply. */
  def definitions(name: String): Seq[Def.Setting[_]] = definitionsByName.getOrElse(name, Nil)

  def definitions(ref: ProjectRef, name: String): Seq[Def.Setting[_]] =
    definitions(name).filter(_.key.scope == scope(ref))

  /** The tasks of this name, in every scope that defines one. */
  def taskKeys(name: String): Seq[Def.ScopedKey[Task[Any]]] =
    definitions(name).map(_.key).distinct.collect {
      case key if key.key.manifest.runtimeClass == classOf[Task[_]] => key.asInstanceOf[Def.ScopedKey[Task[Any]]]
    }

  /** The projects that are published together, and then the others. */
  lazy val projects: Seq[ProjectRef] =
    (aggregated(extracted.currentRef, Keys.publish.key) ++ structure.allProjectRefs(structure.root).sortBy(_.project)).distinct

  def version(ref: ProjectRef): String = get(ref, Keys.version.key).getOrElse("")
  def isSnapshot(ref: ProjectRef): Boolean = get(ref, Keys.isSnapshot.key).contains(true)
  def canPublish(ref: ProjectRef): Boolean = get(ref, Keys.publishM2.key).isDefined
  def scalaVersion(ref: ProjectRef): String = get(ref, Keys.scalaVersion.key).getOrElse("")
  def scalaVersions(ref: ProjectRef): Seq[String] = get(ref, Keys.crossScalaVersions.key).getOrElse(Nil)

  /** The projects in which a task runs when it is asked of this one. */
  def aggregated(ref: ProjectRef, task: AttributeKey[_]): Seq[ProjectRef] = {
    val passesOn = get(ref, Keys.aggregate.key, task).getOrElse(true)
    val inner = if (passesOn) Project.getProject(ref, structure).toList.flatMap(_.aggregate) else Nil
    (ref :: inner.flatMap(aggregated(_, task))).distinct
  }

  /** The folder that holds a project's sources and would hold its pom.yaml, relative to the root. */
  def folder(ref: ProjectRef): String = {
    val base = Project.getProject(ref, structure).get.base
    val shared =
      if (named(ref, "crossProjectPlatform").isDefined)
        named(ref, "crossProjectBaseDirectory").fold(base.getParentFile)(_.asInstanceOf[File])
      else if (named(ref, "virtualAxes").isDefined) get(ref, Keys.sourceDirectory.key).fold(base)(_.getParentFile)
      else base
    val root = state.configuration.baseDirectory.toPath.toAbsolutePath.normalize
    root.relativize(root.resolve(shared.toPath).normalize).toString
  }
}
