package deployer

import sbt._

/** What sbt's `apply` command runs. It packages what `+publish` would send, and reports that in answer.json. */
object Ask extends (State => State) {
  def apply(state: State): State = {
    val request = new Request(file(sys.env("DEPLOYER_SCRATCH")))
    val guard = new Guard(new Build(state))
    val session = new Session(state, guard)
    val loaded = session.build
    val own = loaded.projects.map(ref => (ref, Coordinates.own(loaded, ref))).toMap
    val changes = own.map { case (ref, values) => (ref, Coordinates.changed(values, request.requestFor(loaded.folder(ref)))) }
    session.add(guard.settings ++ Coordinates.pinned(loaded) ++ Coordinates.settings(loaded, changes))

    val publishers = loaded.projects.filter(loaded.canPublish)
    val versions = changes.flatMap(pair => pair._2.get("version").map(version => (pair._1, version)))
    val isRelease = publishers.exists(ref => !Coordinates.isSnapshot(versions.getOrElse(ref, loaded.version(ref))))
    val cleans = !request.isModel && (request.cleans == "always" || (request.cleans == "ifRelease" && isRelease))
    val destinations = new Destinations(session, publishers)
    val current = destinations.current(changes.values.exists(_.nonEmpty))
    // A snapshot must know whether its release goes to Central, and cleaning must keep the folders of both.
    val needsOther = request.isModel || cleans || current.size < publishers.size || current.values.exists(_.isSnapshot)
    val other = if (needsOther) destinations.other(versions) else Map.empty[ProjectRef, Destination]
    val kept = request.publishedFolders ++ (current.values ++ other.values).flatMap(_.folder)

    val packager = new Packager(session, loaded, request, if (cleans) Some(new Cleaner(session, loaded, kept, request.scratch)) else None)
    packager.run()
    val projects = loaded.projects.map { ref =>
      Map(
        "id" -> ref.project,
        "folder" -> loaded.folder(ref),
        "own" -> own(ref),
        "changed" -> changes(ref),
        "destination" -> current.get(ref).map(_.toJson),
        "otherDestination" -> other.get(ref).map(_.toJson),
        "publications" -> packager.publications.filter(_.ref == ref).map(_.toJson)
      )
    }
    val report = Map(
      "projects" -> projects,
      "stopped" -> guard.stopped.map(describe),
      "leftOut" -> packager.leftOut.distinct.map(describe),
      "commands" -> state.definedCommands.flatMap(_.nameOption),
      "centralUrl" -> Resolver.DefaultMavenRepositoryRoot
    )
    IO.write(request.scratch / "answer.json", Json.write(report))
    session.end
  }

  private def describe(key: ScopedKey[_]): Map[String, Any] = Map(
    "project" -> key.scope.project.toOption.collect { case ref: ProjectRef => ref.project },
    "configuration" -> key.scope.config.toOption.map(_.name.capitalize),
    "name" -> key.key.label
  )
}
