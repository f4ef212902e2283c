<!-- Licensed under the Apache License, Version 2.0 (the "License") http://www.apache.org/licenses/LICENSE-2.0 -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.example</groupId>
  <artifactId>widgets</artifactId>
  <version>1.0</version>
  <packaging>pom</packaging>
  <name>widgets</name>
  <description>An example library</description>
  <url>https://example.org/widgets</url>
  <licenses><license><name>Apache-2.0</name><url>https://www.apache.org/licenses/LICENSE-2.0.txt</url></license></licenses>
  <developers><developer><id>team</id><name>The Example Team</name></developer></developers>
  <scm><url>https://example.org/widgets.git</url></scm>
  <properties><maven.compiler.source>11</maven.compiler.source><maven.compiler.target>11</maven.compiler.target><project.build.sourceEncoding>UTF-8</project.build.sourceEncoding></properties>
  <build><plugins>
    <plugin>
      <groupId>org.apache.rat</groupId>
      <artifactId>apache-rat-plugin</artifactId><version>0.16.1</version>
      <executions><execution><phase>validate</phase><goals><goal>check</goal></goals></execution></executions>
    </plugin>
  </plugins></build>
</project>
