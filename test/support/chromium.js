import { chromium } from '@playwright/test'
import { findChromium } from '../../scripts/find-chromium.js'

export { findChromium }

export const launchChromium = () => chromium.launch({ executablePath: findChromium() })
