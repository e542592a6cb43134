import { STYLE } from "./style.ts";
import { CHOICES, CONTROLS, IMAGE } from "./vocabulary.ts";

/**
 * The labeling config, the same for every audit. Each Repeater runs over a list in the task's data
 * that is empty for the other kinds of question, so their controls and hotkeys do not exist.
 */
export function buildLabelConfig(): string {
  return `<View className="coverage-task">
  <Style>${STYLE}</Style>
  <View className="coverage-prompt">
    <HyperText name="prompt" value="$prompt" valueType="text" inline="true" selectionEnabled="false"/>
  </View>
  <View className="coverage-stage">
    <View className="coverage-picture">
      <Image name="${IMAGE}" value="$image" zoom="false" zoomControl="false"/>
    </View>
    <Repeater on="$pick">
      <View className="coverage-tiles">
        <Choices name="${CONTROLS.tiles}" toName="${IMAGE}" choice="multiple" value="$pick[{{idx}}].tiles"/>
      </View>
    </Repeater>
  </View>
  <View className="coverage-answers">
    <Repeater on="$pick">
      <View className="coverage-buttons">
        <Choices name="${CONTROLS.none}" toName="${IMAGE}" choice="multiple">
          <Choice value="None of them" alias="${CHOICES.none}" hotkey="n"/>
        </Choices>
        ${blockSubmit("unanswered", "choice-unselected", "Click at least one image, or choose “None of them”.")}
        ${blockSubmit("contradiction", "choice-selected", "You picked images and also “None of them”. Undo one or the other.")}
      </View>
    </Repeater>
    <Repeater on="$any">
      <View className="coverage-buttons">
        <Choices name="${CONTROLS.any}" toName="${IMAGE}" choice="single-radio" required="true" requiredMessage="Choose Yes or No.">
          <Choice value="Yes, at least one" alias="${CHOICES.yes}" hotkey="y"/>
          <Choice value="No, none of them" alias="${CHOICES.no}" hotkey="n"/>
        </Choices>
      </View>
    </Repeater>
    <Repeater on="$attributes">
      <View className="coverage-attribute">
        <Header value="$attributes[{{idx}}].name"/>
        <View className="coverage-buttons">
          <Choices name="${CONTROLS.attributePrefix}{{idx}}" toName="${IMAGE}" choice="single-radio" value="$attributes[{{idx}}].options" required="true" requiredMessage="Choose a value, or “Can’t tell”, under every heading."/>
        </View>
      </View>
    </Repeater>
  </View>
</View>`;
}

/**
 * Refuses Submit while the tiles and "none" are both in the given state. The editor enforces
 * `required` only on controls that it counts as visible, and nobody can satisfy this one.
 */
function blockSubmit(name: string, state: string, message: string): string {
  return `<View visibleWhen="${state}" whenTagName="${CONTROLS.tiles}">
          <View visibleWhen="${state}" whenTagName="${CONTROLS.none}" className="coverage-guard coverage-${name}">
            <Header value="${message}"/>
            <Choices name="${name}" toName="${IMAGE}" value="$pick[{{idx}}].nothing" required="true" requiredMessage="${message}"/>
          </View>
        </View>`;
}
