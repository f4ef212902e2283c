package deployer

/** The JSON libraries on sbt's class path differ from release to release. */
object Json {
  def write(value: Any): String = value match {
    case None              => "null"
    case Some(inner)       => write(inner)
    case flag: Boolean     => flag.toString
    case fields: Map[_, _] => fields.toList.map(pair => write(pair._1) + ":" + write(pair._2)).mkString("{", ",", "}")
    case items: Seq[_]     => items.map(write).mkString("[", ",", "]")
    case text              => text.toString.toList.map(escaped).mkString("\"", "", "\"")
  }

  private def escaped(char: Char): String =
    if (char < ' ' || char == '"' || char == '\\') "\\" + "u%04x".format(char.toInt) else char.toString
}
