package deployer

import sbt._
import sbt.librarymanagement.PublishConfiguration
import scala.collection.concurrent.TrieMap

/** Takes out the tasks that sign, upload and install, as other tasks can depend on them or trigger them. */
final class Guard(build: Build) {
  private val tasks = List("publish", "publishLocal", "publishM2", "publishSigned", "publishLocalSigned")
  private val started = TrieMap.empty[ScopedKey[_], Unit]

  /** The tasks that the build has tried to run. */
  def stopped: Seq[ScopedKey[_]] = started.keys.toList

  def note(key: ScopedKey[_]): Unit = started.put(key, ())

  private def replaced(name: String)(by: Scope => Def.Initialize[Task[Any]]): Seq[Setting[_]] =
    build.taskKeys(name).map { key =>
      Def.setting(key, by(key.scope)(task => task.map { value => note(key); value }), NoPosition)
    }

  private def constant(value: Any)(scope: Scope): Def.Initialize[Task[Any]] = Def.value(task(value))

  private def unsigned(scope: Scope) = Keys.packagedArtifacts.in(scope).asInstanceOf[Def.Initialize[Task[Any]]]

  /** sbt-gpg signs in `publish / packagedArtifacts`. That task is defined anew, without the plugin's part. */
  private def withoutSbtGpg: Seq[Setting[_]] = {
    def signs(definition: Setting[_]) = definition.dependencies.exists(_.key.label == "gpgWarnOnFailure")
    val all = build.definitions("packagedArtifacts")
    all.filter(signs).map(_.key).distinct.filter(_.scope.task.isSelect).flatMap { key =>
      val plain = Def.setting(key.asInstanceOf[ScopedKey[Task[Any]]], unsigned(key.scope.copy(task = Zero)), NoPosition)
      plain +: all.filter(each => each.key == key && !signs(each))
    }
  }

  def settings: Seq[Setting[_]] = {
    // A task of the build's own that publishes with one of these then has no files to send.
    val empty = PublishConfiguration().withPublishMavenStyle(true).withResolverName(Resolver.publishMavenLocal.name)
    val configurations = tasks.filter(_ != "publishM2").map(_ + "Configuration")
    tasks.flatMap(replaced(_)(constant(()))) ++ configurations.flatMap(replaced(_)(constant(empty))) ++
      replaced("signedArtifacts")(unsigned) ++ withoutSbtGpg
  }
}
