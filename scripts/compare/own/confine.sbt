// Turns each project's publishTo to the stand-in. The settings join the session, so that they outlive "++".
commands += Command.command("confineForComparison") { state =>
  val extracted = Project.extract(state)
  def standIn(original: Option[Resolver], isAutomatic: Boolean): Option[Resolver] = {
    val url = original match {
      case None => ""
      case Some(staging) if Set("local-staging", "sonatype-local-bundle")(staging.name) => "central"
      case Some(repository: MavenRepository) => repository.root
      case Some(_: FileRepository) => "file:"
      case Some(other) => "ivy://" + other.name
    }
    val meant = java.util.Base64.getUrlEncoder.withoutPadding.encodeToString(s"$url\n\n$isAutomatic".getBytes("UTF-8"))
    Some(("comparison" at sys.env("COMPARE_STAND_IN") + "/" + meant).withAllowInsecureProtocol(true))
  }
  val isAutomatic = state.definedCommands.exists(_.nameOption.contains("ci-release"))
  // A session takes only settings whose scope is complete.
  val keys = extracted.structure.allProjectRefs.map(ref => Scope(Select(ref), Zero, Zero, Zero) / publishTo)
  val settings = keys.map(key => key := standIn(key.value, isAutomatic))
  val confined = BuiltinCommands.reapply(extracted.session.appendRaw(settings), extracted.structure, state)
  for (key <- keys if !Project.extract(confined).runTask(key, confined)._2.exists(_.name == "comparison")) {
    IO.write(file(sys.env("COMPARE_REASON")), "The build's publishTo could not be turned to the stand-in.")
    sys.error("publishTo is not confined")
  }
  confined
}
