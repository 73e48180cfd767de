@echo off
rem Starts Mortensen. JAVA_HOME chooses the Java, and MORTENSEN_JAVA_OPTS adds options for it.
setlocal

set "JAVA=java.exe"
if defined JAVA_HOME set "JAVA=%JAVA_HOME:"=%\bin\java.exe"
if exist "%JAVA%" goto run
if not defined JAVA_HOME where /q java.exe && goto run
echo mortensen: Java 17 or later is needed: put it on the PATH or correct JAVA_HOME 1>&2
exit /b 1

:run
if not defined OPENBLAS_NUM_THREADS set "OPENBLAS_NUM_THREADS=1"
if not defined MORTENSEN_JAVA_OPTS set "MORTENSEN_JAVA_OPTS=-XX:+UseSerialGC -Xms128m"
"%JAVA%" -XX:MaxRAMPercentage=75 -XX:+DisplayVMOutputToStderr -Xlog:disable -Xlog:all=warning:stderr %MORTENSEN_JAVA_OPTS% -jar "%~dp0..\lib\mortensen.jar" %*
exit /b %ERRORLEVEL%
