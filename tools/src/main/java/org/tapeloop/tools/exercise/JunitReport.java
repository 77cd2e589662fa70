package org.tapeloop.tools.exercise;

import java.io.StringWriter;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.tapeloop.lab.exercise.Result;
import org.tapeloop.lab.exercise.Verdict;

/** JUnit XML. A scenario that was not triggered is an error, since a build server would show a skipped one as green. */
final class JunitReport {
    private final XMLStreamWriter xml;
    private int depth;

    private JunitReport(XMLStreamWriter xml) {
        this.xml = xml;
    }

    static String of(Run run) {
        StringWriter text = new StringWriter();
        try {
            new JunitReport(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text)).suite(run);
        } catch (XMLStreamException e) {
            throw new IllegalStateException("cannot write the JUnit report", e);
        }
        return text + "\n";
    }

    private void suite(Run run) throws XMLStreamException {
        xml.writeStartDocument("UTF-8", "1.0");
        open("testsuite");
        attribute("name", "tapeloop exercise");
        attribute("tests", run.results().size());
        attribute("failures", run.with(Verdict.FAIL).size());
        attribute("errors", run.with(Verdict.NOT_TRIGGERED).size());
        attribute("skipped", run.with(Verdict.NOT_APPLICABLE).size());
        attribute("time", seconds(run.results()));
        open("properties");
        property("host", run.results().get(0).host());
        property("simulated", run.simulated());
        close();
        for (Result result : run.results()) {
            testCase(result);
        }
        close();
        xml.close();
    }

    private void property(String name, Object value) throws XMLStreamException {
        empty("property");
        attribute("name", name);
        attribute("value", value);
    }

    private void testCase(Result result) throws XMLStreamException {
        open("testcase");
        attribute("classname", "tapeloop.exercise");
        attribute("name", result.scenario());
        attribute("time", seconds(List.of(result)));
        switch (result.verdict()) {
            case PASS -> {}
            case FAIL -> problem("failure", "fail", result);
            case NOT_TRIGGERED -> problem("error", "not triggered", result);
            case NOT_APPLICABLE -> {
                empty("skipped");
                attribute("message", result.reason());
            }
        }
        newLine();
        xml.writeStartElement("system-out");
        xml.writeCharacters(Markup.printable(result.title() + "\n" + Run.ruleOf(result)));
        xml.writeEndElement();
        close();
    }

    private void problem(String element, String type, Result result) throws XMLStreamException {
        empty(element);
        attribute("type", type);
        attribute("message", result.reason());
    }

    private void open(String element) throws XMLStreamException {
        newLine();
        xml.writeStartElement(element);
        depth++;
    }

    private void close() throws XMLStreamException {
        depth--;
        newLine();
        xml.writeEndElement();
    }

    private void empty(String element) throws XMLStreamException {
        newLine();
        xml.writeEmptyElement(element);
    }

    private void attribute(String name, Object value) throws XMLStreamException {
        xml.writeAttribute(name, Markup.printable(value.toString()));
    }

    private void newLine() throws XMLStreamException {
        xml.writeCharacters("\n" + "  ".repeat(depth));
    }

    /** The time to recover stands as a test's time. */
    private static String seconds(List<Result> results) {
        double total = results.stream()
                .map(Result::recoverySeconds)
                .filter(Objects::nonNull)
                .mapToDouble(each -> each)
                .sum();
        return String.format(Locale.ROOT, "%.3f", total);
    }
}
