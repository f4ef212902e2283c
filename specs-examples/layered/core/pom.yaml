artifactId: widgets-core
description: The model of a widget
