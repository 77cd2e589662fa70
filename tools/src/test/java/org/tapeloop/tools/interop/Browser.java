package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;
import org.tapeloop.appliance.http.Json;

/** The Chromium and ChromeDriver that are on PATH, headless, and used through the keyboard, apart from double clicks. */
final class Browser implements AutoCloseable {
    private static final Duration LIMIT = Duration.ofMinutes(1);
    private static final int MAX_TABS = 80;

    private final ChromeDriverService service;
    private final RemoteWebDriver driver;
    private String origin = "";

    Browser(Path downloads) throws IOException {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--window-size=1440,1000",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
                .setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        if (new UnixSystem().getUid() == 0) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL", LogType.PERFORMANCE, "ALL"));
        service = new ChromeDriverService.Builder()
                .usingDriverExecutable(onPath("chromedriver"))
                .build();
        service.start();
        driver = new RemoteWebDriver(service.getUrl(), options, false);
    }

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() ->
                        new AssertionError(program + " is not on PATH; Debian has it in chromium or chromium-driver"));
    }

    /** Leaves the page before, and forgets its logs. */
    void open(String url) {
        driver.get("about:blank");
        log(LogType.BROWSER);
        log(LogType.PERFORMANCE);
        origin = url;
        driver.get(url);
    }

    void reload() {
        driver.navigate().refresh();
    }

    Object script(String body, Object... arguments) {
        return driver.executeScript(body, arguments);
    }

    void saveScreenshot(Path file) throws IOException {
        Files.write(file, driver.getScreenshotAs(OutputType.BYTES));
    }

    /** What a person can read in all the elements that match. */
    String text(String selector) {
        return (String) script(
                "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
                        + ".map(e => e.innerText ?? e.textContent).join('\\n')",
                selector);
    }

    int count(String selector) {
        return driver.findElements(By.cssSelector(selector)).size();
    }

    void see(String selector, String text) throws Exception {
        try {
            Wait.until(selector + " shows " + text, LIMIT, () -> text(selector).contains(text));
        } catch (AssertionError e) {
            throw new AssertionError(
                    selector + " shows '" + text(selector) + "' and not '" + text + "', with the notices "
                            + text("#health, .notice") + log(LogType.BROWSER),
                    e);
        }
    }

    /** Waits until the text is no longer shown. */
    void miss(String selector, String text) throws Exception {
        Wait.until(
                selector + " no longer shows " + text,
                LIMIT,
                () -> !text(selector).contains(text));
    }

    void await(String selector, int count) throws Exception {
        Wait.until(count + " match " + selector, LIMIT, () -> count(selector) == count);
    }

    /** Presses Tab, or Shift and Tab, until the element has the focus, and then types there. */
    void type(String selector, CharSequence... keys) throws Exception {
        Wait.until(
                selector + " is shown",
                LIMIT,
                () -> Boolean.TRUE.equals(script(
                        "return document.querySelector(arguments[0] + ':not([aria-busy])')?.checkVisibility()",
                        selector)));
        for (int tabs = 0; !isFocused(selector); tabs++) {
            assertThat(tabs).as("presses of Tab to reach %s", selector).isLessThan(MAX_TABS);
            Object behind = script(
                    "return !!(document.activeElement.compareDocumentPosition(document.querySelector(arguments[0]))"
                            + " & Node.DOCUMENT_POSITION_PRECEDING)",
                    selector);
            Actions actions = new Actions(driver);
            (behind.equals(true)
                            ? actions.keyDown(Keys.SHIFT).sendKeys(Keys.TAB).keyUp(Keys.SHIFT)
                            : actions.sendKeys(Keys.TAB))
                    .perform();
        }
        press(keys);
    }

    /** Types over what a field holds. */
    void replace(String selector, String text) throws Exception {
        type(selector, Keys.END);
        script("document.activeElement.select()");
        press(text);
    }

    /**
     * A slow double click: the second click comes when the first has had its effect, and made one element match
     * {@code effect}. WebDriver counts clicks by the clock, so the events are scripted.
     */
    void doubleClick(String selector, String effect) throws Exception {
        String click = "document.querySelector(arguments[0]).dispatchEvent("
                + "new MouseEvent('click', {bubbles: true, cancelable: true, detail: arguments[1]}))";
        script(click, selector, 1);
        await(effect, 1);
        await("[aria-busy]", 0);
        script(click, selector, 2);
        await("[aria-busy]", 0);
    }

    void press(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    boolean isFocused(String selector) {
        return script("return document.activeElement === document.querySelector(arguments[0])", selector)
                .equals(true);
    }

    /** No script has failed, the policy has blocked nothing, and every request has gone to the library. */
    void assertWellBehaved() {
        assertThat(log(LogType.BROWSER).stream()
                        .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                        .map(LogEntry::getMessage)
                        .filter(line -> !line.startsWith(origin + "/api/v1/")))
                .isEmpty();
        List<String> requests = log(LogType.PERFORMANCE).stream()
                .map(entry -> Json.tree(entry.getMessage().getBytes(StandardCharsets.UTF_8))
                        .get("message"))
                .filter(event -> event.get("method").asText().equals("Network.requestWillBeSent"))
                .map(event -> event.at("/params/request/url").asText())
                // The browser's own pictures, such as the arrow of a list.
                .filter(url -> !url.startsWith("data:"))
                .toList();
        assertThat(requests).contains(origin + "/api/v1/status").allMatch(url -> url.startsWith(origin + "/"));
    }

    private List<LogEntry> log(String type) {
        return driver.manage().logs().get(type).getAll();
    }

    @Override
    public void close() {
        driver.quit();
        service.stop();
    }
}
