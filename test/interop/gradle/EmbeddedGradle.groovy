// Stands in for the launcher that Gradle's API jar lacks. Scripts, plugins, tasks and dependency resolution are
// Gradle's own; the settings script is only searched for names, and tasks run in a plain depth-first order.
import org.gradle.api.tasks.compile.JavaCompile
import org.gradle.language.jvm.tasks.ProcessResources
import org.gradle.testfixtures.ProjectBuilder

args.findAll { it.startsWith('-D') }.each { System.setProperty(*it.substring(2).split('=', 2)) }
def folder = new File('.').canonicalFile
def names = (new File('settings.gradle').text =~ /'([^']+)'/).collect { it[1] }
def root = ProjectBuilder.builder().withName(names.head()).withProjectDir(folder)
    .withGradleUserHomeDir(new File(System.getenv('HOME'), '.gradle')).build()
names.tail().each { ProjectBuilder.builder().withName(it).withParent(root).withProjectDir(new File(folder, it)).build() }

def initScript = args.findIndexOf { it == '--init-script' }
if (initScript >= 0) {
    // A script that is applied, not started with, declares its classpath under this name.
    def script = new File(args[initScript + 1])
    script.text = script.text.replace('initscript', 'buildscript')
    root.gradle.apply(from: script)
}
root.allprojects*.evaluate()
root.gradle.buildListenerBroadcaster.projectsEvaluated(root.gradle)

def finished = [] as Set
def execute
execute = { task ->
    if (!finished.add(task)) return
    task.taskDependencies.getDependencies(task).each(execute)
    // The actions of these two need the incremental execution engine.
    if (task instanceof ProcessResources) {
        task.project.copy { spec -> spec.with(task.rootSpec).into(task.destinationDir) }
    } else if (task instanceof JavaCompile) {
        def options = ['--release', '11', '-d', task.destinationDirectory.get().asFile.path, '-cp', task.classpath.asPath ?: '.']
        if (!task.source.empty) assert javax.tools.ToolProvider.systemJavaCompiler.run(null, null, null, *options, *task.source*.path) == 0
    } else if (task.enabled && task.onlyIf.isSatisfiedBy(task)) {
        task.outputs.files.each { it.parentFile.mkdirs() }
        task.actions.each { it.execute(task) }
    }
}
execute(root.tasks.getByPath(root.gradle.startParameter.taskNames[0] ?: args.last()))
System.exit(0)
