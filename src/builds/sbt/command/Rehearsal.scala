package deployer

import sbt._
import sbt.rehearsal.Upload

/**
 * The build's own publishing without its uploads. `Guard` empties the real tasks, so their definitions are copied to a
 * scope of their own, on top of a stand-in for sbt's upload.
 */
final class Rehearsal(loaded: Build, redefinitions: Redefinitions) {
  private val axis = AttributeKey[Unit]("deployer")
  private val publishing = List("publish", "publishSigned")

  private def keyOf(ref: ProjectRef, name: String): Option[ScopedKey[Task[Any]]] =
    loaded.definitions(ref, name).headOption.map(_.key.asInstanceOf[ScopedKey[Task[Any]]])

  private def copyOf[T](key: ScopedKey[T]): ScopedKey[T] = key.copy(scope = key.scope.copy(task = Select(axis)))

  /** Copies a definition, and lets it use the copies of these tasks of its project. */
  private def copied(definition: Setting[_], uses: Seq[String]): Setting[_] = {
    val move = new (ScopedKey ~> ScopedKey) {
      def apply[T](key: ScopedKey[T]) =
        if (key.scope == definition.key.scope && uses.contains(key.key.label)) copyOf(key) else key
    }
    definition.mapReferenced(move).mapKey(move)
  }

  private def define(key: ScopedKey[Task[Any]], task: Def.Initialize[Task[Any]]): Setting[_] =
    Def.setting(copyOf(key), task, NoPosition)

  def settings(ref: ProjectRef): Seq[Setting[_]] = publishing.flatMap(task(ref, _)) ++ configurations(ref)

  /** A definition that replaces the standard task may upload in a way of its own, so it runs only if it cannot. */
  private def task(ref: ProjectRef, name: String): Seq[Setting[_]] = keyOf(ref, name).toList.flatMap { key =>
    val own = redefinitions.of(ref, name)
    val (replacing, adding) = own.splitAt(own.lastIndexWhere(_.definitive) + 1)
    val first = replacing.lastOption.map(_.asInstanceOf[Setting[Task[Any]]]) match {
      case Some(empty) if redefinitions.tasksRunBy(empty).isEmpty =>
        define(key, empty.init(body => if (Harmless(body)) body else std.TaskExtra.task(())))
      case Some(other) if redefinitions.tasksRunBy(other).forall(publishing.flatMap(keyOf(ref, _)).contains) =>
        copied(other, publishing)
      case unknown => define(key, Def.value(Upload.standIn(unknown.isDefined)))
    }
    first +: adding.map(copied(_, publishing))
  }

  /** The standard configuration fails without a `publishTo`, and that of sbt-pgp signs. */
  private def configurations(ref: ProjectRef): Seq[Setting[_]] = {
    val (plain, signed) = ("publishConfiguration", "publishSignedConfiguration")
    val anywhere = Keys.publishTo.in(loaded.scope(ref, axis)) :=
      Keys.publishTo.in(ref).value.orElse(Some(Resolver.publishMavenLocal))
    val standard = loaded.definitions(ref, plain).take(1).map(copied(_, List(plain, "publishTo")))
    val unsigned = for (key <- keyOf(ref, signed); base <- keyOf(ref, plain)) yield define(key, copyOf(base))
    val own = List(plain, signed).flatMap(redefinitions.of(ref, _)).map(copied(_, List(plain, signed)))
    (anywhere +: standard) ++ unsigned ++ own
  }

  /** sbt-ci-release, like most builds, signs only a release. */
  private def namesFor(build: Build, ref: ProjectRef): Seq[String] =
    if (build.isSnapshot(ref)) publishing.take(1) else publishing.filter(keyOf(ref, _).isDefined)

  private def copyIn[T](build: Build, ref: ProjectRef, name: String): Option[Task[T]] =
    keyOf(ref, name).flatMap(key => build.get(ref, key.key, axis)).map(_.asInstanceOf[Task[T]])

  /** The files that the project's publishing would send. */
  def files(build: Build, ref: ProjectRef): Task[Seq[(Artifact, File)]] = {
    val configurations = namesFor(build, ref).flatMap(name => copyIn[PublishConfiguration](build, ref, name + "Configuration"))
    configurations.last.map(_.artifacts)
  }

  /** Runs all that comes before the project's uploads. */
  def run(build: Build, ref: ProjectRef): Task[Seq[Rehearsed]] = {
    val tasks = for (name <- namesFor(build, ref); key <- keyOf(ref, name)) yield {
      def around(triggers: collection.Map[Task[_], Seq[Task[_]]]) = triggers.getOrElse(build.get(ref, key.key).get, Nil)
      val triggers = build.structure.index.triggers
      val triggered = around(triggers.injectFor).flatMap(_.info.get(Keys.taskDefinitionKey))
      Upload.reachedBy(copyIn[Any](build, ref, name).get.dependsOn(around(triggers.runBefore): _*)).map { upload =>
        Rehearsed(name, upload.isDefined, (if (upload.exists(_.isCut)) List(key) else Nil) ++ triggered)
      }
    }
    std.TaskExtra.joinTasks(tasks).join
  }
}

/** `leftOut` has the tasks whose code would have run with or after the upload. */
final case class Rehearsed(task: String, uploads: Boolean, leftOut: Seq[ScopedKey[_]])
