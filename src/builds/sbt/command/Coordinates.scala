package deployer

import sbt._

/** The group and version that a project has by itself, and those that it is built with. */
object Coordinates {
  private val keys = Map("group" -> Keys.organization, "version" -> Keys.version)

  /** The project's own values, without those that sbt makes up for a build that sets none. */
  def own(build: Build, ref: ProjectRef): Map[String, String] = {
    val madeUp = Set("0.1.0-SNAPSHOT", "default") ++ build.get(ref, Keys.normalizedName.key)
    val scopes = Set(build.scope(ref), Scope(Select(BuildRef(ref.build)), Zero, Zero, Zero))
    keys.flatMap { case (name, key) =>
      val literals = build.definitions(key.key.label).filter(_.dependencies.isEmpty)
      val isWritten = literals.exists(each => scopes(each.key.scope))
      build.get(ref, key.key).filter(value => isWritten || !madeUp(value)).map(value => (name, value))
    }
  }

  /** The values that replace the project's own. */
  def changed(own: Map[String, String], requested: ProjectRequest): Map[String, String] =
    (requested.fallback ++ own ++ requested.stated).filter(pair => !own.get(pair._1).contains(pair._2))

  def settings(build: Build, changes: Map[ProjectRef, Map[String, String]]): Seq[Setting[_]] =
    keys.toList.flatMap { case (name, key) =>
      val values = changes.toList.map(pair => (pair._1, pair._2.get(name)))
      val ofProjects = values.flatMap(pair => pair._2.map(value => key.in(pair._1) := value))
      // Builds read `ThisBuild / version` for links and generated sources.
      val common = values.map(_._2).distinct
      val root = BuildRef(build.structure.root)
      ofProjects ++ (if (common.size == 1) common.head.map(value => key.in(root) := value) else None)
    }
}
