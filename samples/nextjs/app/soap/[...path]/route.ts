// Run: npm install && npm run build && npm start
import { publish } from 'castile/server'
import { contract } from '../../../generated/greeter'
import { Greeter } from '../../../services/Greeter'

const soap = await publish({ wsdl: contract, service: new Greeter() })

const answer = (request: Request): Promise<Response> => soap.fetch(request, { prefix: '/soap' })

export { answer as GET, answer as POST }
