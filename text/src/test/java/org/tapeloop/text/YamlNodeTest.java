package org.tapeloop.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class YamlNodeTest {
    private static final String TWO_CHARS = Character.toString(0x1F4FC);

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void everyUnicodeEncodingIsReadWithOrWithoutItsMark(String encoding) {
        String label = "B\u00e4nder" + TWO_CHARS;
        for (String mark : List.of("", "\uFEFF")) {
            byte[] file = (mark + "label: " + label + "\r\n").getBytes(Charset.forName(encoding));
            assertThat(YamlNode.read(file, "f").fields().get("label").text()).isEqualTo(label);
        }
    }

    /** A semicolon stands for a line end. The comment in line 1 makes code points and chars count differently. */
    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '~', textBlock = """
            a:;\tb: hush            # 3 # indent with spaces
            ```;a: hush             # 2 # take out the backticks
            a: 1;b:hush;c: 1        # 3 # a key needs a colon
            a: 1;"hush";c: 1        # 3 # a key needs a colon
            a: 1;  b: hush          # 3 # a key cannot begin here
            a: - hush               # 2 # sequence entries are not allowed
            a: 'it''s hush;b: 1     # 2 # a quotation mark is never closed
            a: "hush\\";b: 1        # 2 # a quotation mark is never closed
            a: "x;  C:\\hush";b: 1  # 3 # put single quotes
            a: "C:\\Users\\hush"    # 2 # put single quotes
            a: @hush                # 2 # put single quotes
            a: *hush                # 2 # put single quotes
            a: |hush                # 2 # put single quotes
            a: !hush!hush           # 2 # put single quotes
            a: [::1]:3302           # 2 # put single quotes
            a: [hush;b: 1           # 3 # expected ',' or ']'
            a: hush;---;a: 2        # 3 # a second document
            """)
    void aSyntaxErrorGivesItsLineAndACureButNoneOfTheText(String lines, int line, String advice) {
        for (String end : List.of("\n", "\r\n")) {
            String text = ("# " + TWO_CHARS.repeat(3) + ";" + lines + ";").replace(";", end);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> YamlNode.read(text.getBytes(StandardCharsets.UTF_8), "f"))
                    .withMessageStartingWith("f, line " + line + ": this is not YAML: " + advice)
                    .withMessageNotContaining("hush")
                    .withMessageNotContaining("\n")
                    .withNoCause();
        }
    }
}
