export const PUBLIC_PORTAL = 'https://plugins.gradle.org';
