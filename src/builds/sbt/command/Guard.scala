package deployer

import sbt._
import sbt.librarymanagement.PublishConfiguration
import scala.collection.concurrent.TrieMap

/** Takes out the tasks that sign, upload and install, as packaging can depend on them or trigger them. */
final class Guard(build: Build) {
  private val tasks = List("publish", "publishLocal", "publishM2", "publishSigned", "publishLocalSigned")
  private val started = TrieMap.empty[String, Unit]

  /** The tasks that the build has tried to run. */
  def stopped: Seq[String] = started.keys.toList.sorted

  private def replaced(name: String)(by: Scope => Def.Initialize[Task[Any]]): Seq[Setting[_]] =
    build.definitions(name).map(_.key).distinct.filter(_.key.manifest.runtimeClass == classOf[Task[_]]).map { key =>
      val noted = by(key.scope)(task => task.map { value => started.put(name, ()); value })
      Def.setting(key.asInstanceOf[ScopedKey[Task[Any]]], noted, NoPosition)
    }

  private def constant(value: Any)(scope: Scope): Def.Initialize[Task[Any]] = Def.value(task(value))

  def settings: Seq[Setting[_]] = {
    // A task of the build's own that publishes with one of these then has no files to send.
    val empty = PublishConfiguration().withPublishMavenStyle(true).withResolverName(Resolver.publishMavenLocal.name)
    val configurations = tasks.filter(_ != "publishM2").map(_ + "Configuration")
    def unsigned(scope: Scope) = Keys.packagedArtifacts.in(scope).asInstanceOf[Def.Initialize[Task[Any]]]
    tasks.flatMap(replaced(_)(constant(()))) ++ configurations.flatMap(replaced(_)(constant(empty))) ++
      replaced("signedArtifacts")(unsigned)
  }
}
