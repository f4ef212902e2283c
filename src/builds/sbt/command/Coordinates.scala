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

  def isSnapshot(version: String): Boolean = version.endsWith("SNAPSHOT")

  /** The git plugins put the time into the version of a changed checkout, and would do so anew for each Scala version. */
  def pinned(build: Build): Seq[Setting[_]] =
    (BuildRef(build.structure.root) +: build.projects).map(Keys.version.in(_)).flatMap { key =>
      key.get(build.structure.data).filter(_.matches(""".*\d{8}[-T.]?\d{4}.*""")).map(key := _)
    }

  def settings(build: Build, changes: Map[ProjectRef, Map[String, String]]): Seq[Setting[_]] =
    keys.toList.flatMap { case (name, key) =>
      val changed = changes.flatMap(pair => pair._2.get(name).map(value => (pair._1, value)))
      // Builds read `ThisBuild / version` for links and generated sources. It follows the projects that had its value.
      val root = BuildRef(build.structure.root)
      val followers = changes.keys.filter(build.get(_, key.key) == key.in(root).get(build.structure.data))
      val shared = (if (followers.isEmpty) changes.keys else followers).toList
      val common = shared.map(ref => changed.get(ref).orElse(build.get(ref, key.key))).distinct
      val ofBuild = if (common.size == 1 && shared.exists(changed.contains)) common.head else None
      (changed.toList ++ ofBuild.map(value => (root, value))).flatMap { case (where, value) =>
        // sbt-dynver and sbt-git take `isSnapshot` from git, and `publishTo` depends on it.
        (key.in(where) := value) :: (if (name == "version") List(Keys.isSnapshot.in(where) := isSnapshot(value)) else Nil)
      }
    }
}
